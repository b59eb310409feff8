// An explorer without a kernel: its slider chooses among frames that were drawn beforehand.
for (const film of document.querySelectorAll(".film")) {
  const frames = JSON.parse(film.dataset.frames);
  const slider = film.querySelector("input");
  let fetched;

  slider.addEventListener("input", () => {
    fetched ??= frames.map((frame) => Object.assign(new Image(), { src: frame.picture }));
    const frame = frames[slider.value];
    film.querySelector("img").src = frame.picture;
    film.querySelector("output").textContent = slider.ariaValueText = frame.value;
    film.querySelector(".numbers").innerHTML = frame.readout;
  });
  slider.ariaValueText = frames[slider.value].value;
}
