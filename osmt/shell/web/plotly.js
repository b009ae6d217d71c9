// Charts that a script draws with Plotly, which the page has as `window.Plotly`.

const CLEAR = "rgba(0,0,0,0)";

// The page loads Plotly for a chart of Streamlit's own, and no event says when.
export async function waitForPlotly(signal) {
  while (!window.Plotly && !signal.aborted) await new Promise(requestAnimationFrame);
}

// Draws a figure into `plot`, in the page's own font and with no background.
export function drawFigure(plot, { data, layout }, config = {}) {
  const font = { ...layout.font, family: getComputedStyle(plot).fontFamily };
  // A measured line is translucent, and its colour would make a poor ground for its hover's text.
  const hoverlabel = { ...layout.hoverlabel, bgcolor: "#fff", font: { ...font, color: "#000" } };
  const look = {
    hovermode: "closest",
    ...layout,
    font,
    hoverlabel,
    paper_bgcolor: CLEAR,
    plot_bgcolor: CLEAR,
  };
  return window.Plotly.react(plot, data, look, { displayModeBar: false, ...config });
}
