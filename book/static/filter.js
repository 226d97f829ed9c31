// Shows only the claims that match every menu of the form above them.
for (const form of document.querySelectorAll(".relcore-filter")) {
  const claims = [...form.parentElement.querySelectorAll("tbody[data-claim]")];
  const menus = [...form.querySelectorAll("select")];

  const apply = () => {
    for (const claim of claims) {
      claim.hidden = menus.some((menu) => menu.value && menu.value !== claim.dataset[menu.name]);
    }
    for (const table of form.parentElement.querySelectorAll(".relcore-table")) {
      table.hidden = !table.querySelector("tbody:not([hidden])");
    }
    const shown = claims.filter((claim) => !claim.hidden).length;
    form.querySelector("output").textContent = `${shown} of ${claims.length} claims`;
  };
  form.hidden = false;
  form.addEventListener("change", apply);
  window.addEventListener("pageshow", apply);
  apply();
}
