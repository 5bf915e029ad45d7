// Each explorer holds one frame for every setting of its sliders, the last slider running fastest.
for (const explorer of document.querySelectorAll(".explorer")) {
  const frames = JSON.parse(explorer.querySelector("script").textContent);
  const sliders = [...explorer.querySelectorAll("input")];
  const update = () => {
    let frame = 0;
    for (const slider of sliders) {
      const texts = JSON.parse(slider.dataset.texts);
      slider.nextElementSibling.textContent = texts[slider.value];
      slider.setAttribute("aria-valuetext", texts[slider.value]);
      frame = frame * texts.length + Number(slider.value);
    }
    explorer.querySelector("img").src = frames[frame];
  };
  explorer.addEventListener("input", update);
  update();
}
