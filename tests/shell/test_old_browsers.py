"""Scripts and styles need nothing that the browsers of late 2023 lack. The oldest is Safari 17.0."""

import re

from osmt.support.paths import PACKAGE

# Not listed: what only polishes where it is known, such as text-wrap and field-sizing.
TOO_NEW_STYLES = (
    r"light-dark\(|\(from |@(scope|starting-style|property|view-transition)|@container style|&|anchor-name"
    r"|(?<![\w-])(round|mod|abs|sign|if|calc-size)\(|transition-behavior|: safe |[{;] zoom:"
    r"|(?<!-webkit-)backdrop-filter|(?<!-webkit-user-select: none;\n  )(?<!-webkit-user-select: all;\n  )"
    r"(?<!-webkit-)user-select"
)
TOO_NEW_SCRIPTS = (
    r"(Object|Map)\.groupBy|Promise\.(withResolvers|try)|AbortSignal\.any|Array\.fromAsync|URL\.parse"
    r"|RegExp\.escape|Math\.sumPrecise|Iterator\.|Float16Array|Temporal\.|requestIdleCallback|checkVisibility"
    r"|startViewTransition|[sh]\w+Popover\(|\.(toBase64|fromBase64|bytes|union|intersection|difference)\("
    r"|\.(isSubsetOf|isSupersetOf|isDisjointFrom)\("
    r"|(?<!Object)\.(keys|values|entries)\(\)\.(map|filter|find|some|every|reduce|forEach|flatMap|toArray)\("
)


def test_no_script_or_style_needs_a_newer_browser():
    searched = {"*.css": TOO_NEW_STYLES, "*.js": f"{TOO_NEW_SCRIPTS}|light-dark", "*.py": r"light-dark\("}
    assert all(any(PACKAGE.rglob(files)) for files in searched)
    found = [
        (str(path.relative_to(PACKAGE)), match[0][-40:])
        for files, too_new in searched.items()
        for path in PACKAGE.rglob(files)
        for match in re.finditer(too_new, path.read_text(encoding="utf-8"), re.MULTILINE)
    ]
    assert found == []
