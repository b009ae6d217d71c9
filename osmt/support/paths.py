"""Where the app and the samples are: inside an installed package, or at the top of a checkout."""

from pathlib import Path

PACKAGE = Path(__file__).resolve().parent.parent
APP_FOLDER = PACKAGE / "bundled" if (PACKAGE / "bundled" / "app.py").is_file() else PACKAGE.parent
