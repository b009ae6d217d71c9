// The buttons that save a chart of Streamlit's own.

import { component } from "./component.js";
import { saveChartButtons } from "./save_picture.js";

export default component(({ parent, data }) => {
  let chart = null;
  function update(news) {
    const isNewTitle = news.title !== chart?.title;
    chart = news;
    if (isNewTitle) parent.replaceChildren(saveChartButtons(chart.title, () => JSON.parse(chart.figure)));
  }
  update(data);
  return update;
});
