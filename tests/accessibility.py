"""axe-core's verdict on a page."""

from axe_playwright_python.sync_playwright import Axe

_SCAN = """async ([context, only]) => {
  const mild = axe._audit.rules.filter(({ impact }) => ["minor", "moderate"].includes(impact));
  const rules = Object.fromEntries(mild.map(({ id }) => [id, { enabled: false }]));
  const options = { runOnly: only ?? undefined, rules, resultTypes: ["violations"] };
  const { violations } = await axe.run(context ?? document, options);
  return violations.flatMap(({ id, nodes }) => nodes.map(({ html }) => [id, html.slice(0, 200)]));
}"""


def serious_faults(page, within=None, rules=None):
    if page.evaluate("typeof axe") == "undefined":
        page.evaluate(Axe().axe_script)
    return page.evaluate(_SCAN, [within, rules])
