/** Show m:ss in an element, call `onEnd` at zero, and return a function that stops it. */
export function countDown(element, seconds, onEnd) {
  // Counted from a duration, so it is right even where the device's clock is wrong.
  const end = Date.now() + seconds * 1000;
  const timer = setInterval(tick, 250);
  function tick() {
    const left = Math.max(0, Math.ceil((end - Date.now()) / 1000));
    element.textContent = `${Math.floor(left / 60)}:${String(left % 60).padStart(2, "0")}`;
    if (left > 0) return;
    clearInterval(timer);
    onEnd();
  }
  tick();
  return () => clearInterval(timer);
}
