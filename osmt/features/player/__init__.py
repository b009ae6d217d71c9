"""The step-through player: a run as a storyboard, which the scripts in osmt/web only draw."""
