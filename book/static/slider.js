// Draws each precomputed figure, with a native range input so that a keyboard and a finger work too.
for (const holder of document.querySelectorAll(".relcore-slider")) {
  const { data, layout: { sliders: [slider], ...layout } } = JSON.parse(holder.dataset.figure);
  const plot = document.createElement("div");
  const label = document.createElement("label");
  const caption = document.createElement("span");
  const input = Object.assign(document.createElement("input"), {
    type: "range", min: 0, max: slider.steps.length - 1, value: slider.active,
  });
  label.append(caption, input);
  holder.append(plot, label);

  const showStep = () => {
    const step = slider.steps[input.value];
    caption.textContent = slider.currentvalue.prefix + step.label;
    input.setAttribute("aria-valuetext", step.label);
    Plotly.restyle(plot, step.args[0]);
  };
  Plotly.newPlot(plot, data, layout, { displayModeBar: false, responsive: true }).then(showStep);
  input.addEventListener("input", showStep);
}
