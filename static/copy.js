// Buttons that copy a link or an export.

async function copy(source) {
  try {
    await navigator.clipboard.writeText(source.href ?? source.textContent);
    return "Copied";
  } catch {
    // The clipboard is closed to pages that are not served over HTTPS.
    if (source.href) return "Copy it from the address bar";
    getSelection().selectAllChildren(source);
    return "Selected: press Ctrl+C";
  }
}

export function enableCopying(root) {
  for (const button of root.querySelectorAll("[data-copy]")) {
    const label = button.textContent;
    button.hidden = false;
    button.ariaLive = "polite";
    button.addEventListener("click", async () => {
      button.textContent = await copy(document.getElementById(button.dataset.copy));
      setTimeout(() => (button.textContent = label), 2500);
    });
  }
}
