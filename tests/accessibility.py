"""axe-core's verdict on a page."""

from axe_playwright_python.sync_playwright import Axe

_SCAN = """async ([context, rules]) => {
  // The rule on regions is slow, and its faults are never serious.
  const options = { runOnly: rules ?? undefined, rules: { region: { enabled: false } } };
  const { violations } = await axe.run(context ?? document, { ...options, resultTypes: ["violations"] });
  return violations.filter(({ impact }) => ["serious", "critical"].includes(impact))
    .flatMap(({ id, nodes }) => nodes.map(({ html }) => [id, html.slice(0, 200)]));
}"""


def serious_faults(page, within=None, rules=None):
    if page.evaluate("typeof axe") == "undefined":
        page.evaluate(Axe().axe_script)
    return page.evaluate(_SCAN, [within, rules])
