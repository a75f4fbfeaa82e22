// Sends the form. Once that takes a while, it shows how much is uploaded, the time so far, and a way to cancel.

const TICK = 500;
const create = (tag, properties) => Object.assign(document.createElement(tag), properties);

function duration(milliseconds) {
  const seconds = Math.floor(milliseconds / 1000);
  return seconds < 60 ? `${seconds} s` : `${Math.floor(seconds / 60)} min ${seconds % 60} s`;
}

export class Progress {
  // The figures stand beside the status and not in it, so a screen reader does not read out each tick.
  constructor(status, onCancel) {
    this.bar = create("progress", { ariaLabel: "Upload" });
    this.figures = create("span", { className: "quiet" });
    this.root = create("span", { id: "progress", hidden: true });
    const cancel = create("button", { type: "button", textContent: "Cancel", onclick: onCancel });
    this.root.append(cancel, this.bar, this.figures);
    this.status = status;
    status.after(this.root);
    this.request = null;
  }

  get isRunning() {
    return Boolean(this.request);
  }

  // Resolves to the finished request, whose status is 0 if the network failed, or to null if it was stopped.
  // Only XMLHttpRequest reports on an upload.
  // The progress of a download stands at once beside the control that asked for it, which is far from the status.
  post(body, download) {
    this.stop();
    this.lead = download ? "Solving again for the download: " : "";
    (download ?? this.status).after(this.root);
    if (download) this.show(0, 0);
    const request = Object.assign(new XMLHttpRequest(), { responseType: "blob" });
    const start = performance.now();
    let sent = 0;
    const timer = setInterval(() => this.show(sent, performance.now() - start), TICK);
    request.upload.onprogress = ({ loaded, total }) => {
      sent = total ? loaded / total : 1;
    };
    this.request = request;
    return new Promise((resolve) => {
      request.onabort = () => resolve(null);
      request.onloadend = () => {
        clearInterval(timer);
        if (this.root.contains(document.activeElement)) (download ?? document.getElementById("solve")).focus();
        this.root.hidden = true;
        this.request = null;
        resolve(request);
      };
      request.open("POST", "./");
      request.send(body);
    });
  }

  // The server ends the work when the connection closes.
  stop() {
    this.request?.abort();
  }

  show(sent, elapsed) {
    const isUploading = sent > 0 && sent < 1;
    Object.assign(this.bar, { value: sent, hidden: !isUploading });
    this.figures.textContent =
      this.lead + (isUploading ? `${Math.floor(100 * sent)}% uploaded, ` : "") + duration(elapsed);
    this.root.hidden = false;
  }
}
