// Tells the server the window's size, when it differs from what the server assumes. See app.css for the scale.

export default function ({ data, setStateValue }) {
  let timer = null;
  const report = () => {
    const scale = Math.round(parseFloat(getComputedStyle(document.documentElement).fontSize) / 0.8) / 20;
    const narrow = window.innerWidth <= 760;
    // A phone's height changes as it scrolls, and its charts have a fixed height anyway.
    const height = narrow ? 720 : Math.min(Math.max(Math.floor(window.innerHeight / scale / 20) * 20, 400), 2000);
    const size = [Math.min(Math.max(scale, 1), 2), height, narrow];
    if (String(size) !== String(data)) setStateValue("size", size);
  };
  const later = () => {
    clearTimeout(timer);
    timer = setTimeout(report, 300);
  };
  report();
  window.removeEventListener("resize", window.osmtResized);
  window.addEventListener("resize", (window.osmtResized = later));
  return () => {
    clearTimeout(timer);
    window.removeEventListener("resize", later);
  };
}
