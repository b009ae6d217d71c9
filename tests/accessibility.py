"""axe-core's verdict on a page."""

from axe_playwright_python.sync_playwright import Axe

_SCAN = """async ([context, rules]) => {
  const options = { runOnly: rules ?? undefined, resultTypes: ["violations"] };
  const { violations } = await axe.run(context ?? document, options);
  return violations.filter(({ impact }) => ["serious", "critical"].includes(impact))
    .flatMap(({ id, nodes }) => nodes.map(({ html }) => [id, html.slice(0, 200)]));
}"""


def serious_faults(page, within=None, rules=None):
    if page.evaluate("typeof axe") == "undefined":
        page.evaluate(Axe().axe_script)
    return page.evaluate(_SCAN, [within, rules])
