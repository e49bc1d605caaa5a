// Files are sent as soon as they are chosen, or dropped anywhere on the page.
export function startUpload(form) {
  const input = form.elements.files;
  const status = form.querySelector("[role=status]");

  function send() {
    const bytes = [...input.files].reduce((sum, file) => sum + file.size, 0);
    const fits = bytes <= Number(form.dataset.most);
    status.textContent = fits ? form.dataset.reading : form.dataset.tooLarge;
    status.classList.toggle("problem", !fits);
    if (fits) {
      form.setAttribute("aria-busy", "true");
      form.submit();
    }
  }

  input.addEventListener("change", () => input.files.length && send());
  document.addEventListener("dragover", (event) => {
    event.preventDefault();
    document.body.classList.add("dragging");
  });
  document.addEventListener("dragleave", () => document.body.classList.remove("dragging"));
  document.addEventListener("drop", (event) => {
    event.preventDefault();
    document.body.classList.remove("dragging");
    input.files = event.dataTransfer.files;
    if (input.files.length) send();
  });
}
