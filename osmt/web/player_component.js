// Streamlit calls this on every rerun. The player restarts only when its storyboard changes.

export default function ({ parentElement, data: bytes }) {
  if (!parentElement.isConnected) return; // the call can arrive after the page has moved on
  const data = fromBytes(bytes);
  if (parentElement.player?.id !== data.id) {
    parentElement.player?.stop();
    parentElement.player = { id: data.id, stop: mountPlayer(parentElement, JSON.parse(data.board), data.options) };
  }
  return () => {
    parentElement.player?.stop();
    parentElement.player = null;
  };
}
