// An explorer without a kernel: its controls choose among frames that were drawn beforehand.
// They always stand as the frame on show has them, and any that moves by itself is named.
for (const prerendered of document.querySelectorAll(".prerendered")) {
  const { frames, values } = JSON.parse(prerendered.dataset.prerendered);
  const tracks = [...prerendered.querySelectorAll(".track")];
  const inputs = tracks.map((track) => track.querySelector("input, select"));
  const [picture, numbers, moved] = ["img", ".numbers", ".moved"].map((name) => prerendered.querySelector(name));
  let shown = frames[0];
  let playing, fetched, isDragged;

  const least = (among, cost) => among.reduce((best, each) => (cost(each) < cost(best) ? each : best));
  // How many controls other than the k-th stand differently in two frames.
  const apart = (one, other, k) => one.at.filter((at, j) => j !== k && at !== other.at[j]).length;
  const inWords = (k, at) => (inputs[k] ? values[k][at] : `${at + 1} of ${values[k].length}`);
  const listed = (words) => new Intl.ListFormat("en-GB").format(words);

  // The frames that control k can reach alone, in order. If there are none, the fewest others give way.
  function line(k) {
    const own = frames.filter((frame) => !apart(frame, shown, k));
    return own.length > 1 ? own.sort((a, b) => a.at[k] - b.at[k]) : values[k].map((_, at) => closest(k, at));
  }

  function closest(k, at) {
    // As few others as possible move, and a slider as little as it can: a cold chain stays cold.
    const moves = (frame) => frame.at.map((to, j) => (j !== k && inputs[j]?.type === "range" ? Math.abs(to - shown.at[j]) / values[j].length : 0));
    const cost = (frame) => tracks.length * apart(frame, shown, k) + moves(frame).reduce((sum, each) => sum + each) + apart(frame, frames[0], k) / 100;
    return least(frames.filter((frame) => frame.at[k] === at), cost);
  }

  // A dragged thumb goes to the nearest frame. A key must get past a gap, however wide.
  function reached(k, at) {
    const onward = line(k).filter((frame) => (frame.at[k] - shown.at[k]) * (at - shown.at[k]) > 0);
    const among = isDragged ? line(k) : onward;
    return among.length ? least(among, (frame) => Math.abs(frame.at[k] - at)) : shown;
  }

  function tell(words, others = []) {
    if (moved.textContent !== words) moved.textContent = words;
    tracks.forEach((track, j) => track.classList.toggle("put-back", others.includes(j)));
  }

  function show(frame) {
    shown = frame;
    frame.at.forEach((at, k) => {
      if (inputs[k]) inputs[k].value = at;
      if (inputs[k]?.type === "range") inputs[k].ariaValueText = values[k][at];
      const value = tracks[k].querySelector("output, .which");
      if (value) value.textContent = inWords(k, at);
    });
    if (picture.getAttribute("src") === frame.picture && numbers.dataset.at === `${frame.at}`) return;
    picture.src = frame.picture;
    // Until the new picture has come, the browser would go on showing the old one.
    picture.parentElement.classList.toggle("awaited", !picture.complete);
    numbers.dataset.at = frame.at;
    numbers.innerHTML = frame.readout;
    // A live region is only heard if it stays on the page.
    numbers.firstElementChild.removeAttribute("role");
  }

  // Control k was moved. What is said of the others stays until the next gesture, to be read.
  function move(k, frame) {
    const others = [...tracks.keys()].filter((j) => j !== k && frame.at[j] !== shown.at[j]);
    const changes = others.map((j) => `${tracks[j].dataset.name} is now ${inWords(j, frame.at[j])}`);
    show(frame);
    if (others.length) tell(`These settings were not drawn together, so ${listed(changes)}.`, others);
  }

  function slide(k, at) {
    move(k, reached(k, at));
    if (shown.at[k] === at || prerendered.querySelector(".put-back")) return;
    const stops = line(k).map((frame) => values[k][frame.at[k]]);
    const where = stops.length > 6 ? `has ${stops.length} stops` : `stops only at ${listed(stops)}`;
    tell(`With the other controls as they are, ${tracks[k].dataset.name} ${where}.`);
  }

  function stop() {
    playing = clearInterval(playing);
    prerendered.querySelectorAll(".play").forEach((button) => Object.assign(button, { textContent: "Play", className: "play" }));
    numbers.setAttribute("aria-live", "polite");
    fetched ??= frames.map((frame) => Object.assign(new Image(), { src: frame.picture }));
  }

  tracks.forEach((track, k) => {
    const next = () => line(k).find((frame) => frame.at[k] > shown.at[k]);
    inputs[k]?.addEventListener("pointerdown", () => (isDragged = true));
    inputs[k]?.addEventListener("input", ({ target }) => {
      stop();
      if (target.type === "range") slide(k, +target.value);
      else tell(""), move(k, closest(k, +target.value));
    });
    track.querySelector(".seed")?.addEventListener("click", () => (stop(), tell(""), move(k, next() ?? line(k)[0])));
    track.querySelector(".play")?.addEventListener("click", ({ target }) => {
      const wasPlaying = playing;
      stop();
      if (wasPlaying) return;
      tell("");
      if (!next()) move(k, line(k)[0]);
      Object.assign(target, { textContent: "Pause", className: "play playing" });
      numbers.setAttribute("aria-live", "off");
      playing = setInterval(() => (next() ? move(k, next()) : stop()), 400);
    });
    inputs[k]?.addEventListener("pointerdown", () => tell(""));
    inputs[k]?.addEventListener("keydown", ({ key, repeat }) => !repeat && /^(Arrow|Home|End)/.test(key) && tell(""));
  });
  prerendered.querySelector(".reset").addEventListener("click", () => (stop(), tell(""), show(frames[0])));
  for (const kind of ["pointerup", "pointercancel"]) addEventListener(kind, () => (isDragged = false));
  picture.onload = () => picture.parentElement.classList.toggle("awaited", !picture.complete);
  picture.onerror = () => (picture.onload(), tell("This picture could not be fetched."));
  show(shown);
  numbers.setAttribute("aria-live", "polite");
  // Without this script they would move, and the picture would not.
  prerendered.querySelectorAll(":disabled").forEach((control) => (control.disabled = false));
}
