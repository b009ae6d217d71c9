"""The benchmark LP of the instance, with its dual, and the prices of copies."""

from osmt.features.lp.page.views import VIEWS, choose_view
from osmt.shell import frame, header

with frame.page("lp") as visit:
    with (toolbar := header.toolbar(visit, "lp")):
        view = choose_view(visit)
    VIEWS[view](visit, toolbar)
