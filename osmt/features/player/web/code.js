// A lane's pseudocode or its Python, with the line of the current step lit.

import { html } from "../../../shell/web/dom.js";

// Comments, strings and keywords. The pieces go into the page as text, whatever they say.
const PYTHON_TOKENS =
  /(#.*|"""[^]*?"""|'''[^]*?'''|"(?:\\.|[^"\\\n])*"|'(?:\\.|[^'\\\n])*')|\b(and|break|class|continue|def|elif|else|for|from|if|import|in|is|lambda|not|or|return|while|with)\b/;

function sourceLines({ lines, first }) {
  const texts = lines.map(() => html("code"));
  let row = 0;
  lines
    .map((line) => line.trimStart())
    .join("\n")
    .split(PYTHON_TOKENS)
    .forEach((piece, i) => {
      const kind = [null, "remark", "keyword"][i % 3];
      piece
        ?.split("\n")
        .forEach((text, breaks) =>
          texts[breaks ? ++row : row].append(kind ? html("span", { class: kind }, text) : text),
        );
    });
  // The indent is a margin, so that a long line wraps under its own start.
  return texts.map((text, i) => {
    text.style.setProperty("--indent", lines[i].length - lines[i].trimStart().length);
    return html("li", { "data-line": first + i }, text);
  });
}

export function codeView(lane) {
  const pseudocode = html(
    "ol",
    { class: "pseudocode", "aria-label": "Pseudocode" },
    lane.code.map((line) => html("li", {}, line)),
  );
  const source =
    lane.source &&
    html(
      "ol",
      { class: "source", tabindex: 0, "aria-label": `Python of ${lane.label}` },
      sourceLines(lane.source),
    );
  const listing = source
    ? html("div", { class: "listing" }, html("span", { class: "file" }, lane.source.file), source)
    : html(
        "p",
        { class: "no-source" },
        "Python has kept no source for this policy. Define it in a file to see its lines here.",
      );
  const node = html("div", { class: "code" });
  let scrolled = false;

  function scrollTo(line, share) {
    const [top, room] = [line.offsetTop - source.scrollTop, source.clientHeight - line.offsetHeight];
    if (!scrolled || top < 0 || top > room) source.scrollTop = line.offsetTop - Math.max(room, 0) * share;
    scrolled = source.clientHeight > 0;
  }

  function draw(step, python) {
    const shown = !lane.code.length || (python && source) ? listing : pseudocode;
    if (node.firstChild !== shown) {
      node.replaceChildren(shown);
      scrolled = false;
    }
    const [lines, lit] =
      shown === pseudocode ? [pseudocode.children, step.line] : [source?.children ?? [], step.python];
    node.querySelector(".lit")?.classList.remove("lit");
    lines[lit]?.classList.add("lit");
    if (shown === pseudocode || !source) return;
    if (!scrolled) scrollTo(lines[lane.source.entry], 0);
    if (lines[lit]) scrollTo(lines[lit], 0.5);
  }
  return { node, draw };
}
