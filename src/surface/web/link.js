// The connection to trimpot; src/surface/web_session.cpp is its other end.

class Link {
  /** `receive` takes each update; `changed` is told whether there is a connection. */
  constructor(receive, changed) {
    Object.assign(this, { receive, changed });
    this.connect();
  }

  connect() {
    const scheme = location.protocol === "https:" ? "wss" : "ws";
    this.socket = new WebSocket(`${scheme}://${location.host}/socket${location.search}`);
    this.socket.onopen = () => this.changed(true);
    this.socket.onmessage = (event) => this.receive(JSON.parse(event.data));
    this.socket.onclose = () => {
      this.changed(false);
      setTimeout(() => this.connect(), 1000);
    };
  }

  send(verb, fields = {}) {
    if (this.socket.readyState === WebSocket.OPEN) this.socket.send(JSON.stringify({ do: verb, ...fields }));
  }
}

/** One layer of the page: what trimpot says of it, its latest reading, and the widgets that show that. */
class Control {
  constructor(description, view, link) {
    Object.assign(this, description, { view, link, position: 0, texts: [], automation: 0, isHeld: false, painters: [] });
    this.label = this.titles[0] || this.name || "";
  }

  send(verb, fields = {}) {
    if (this.live) this.link.send(verb, { view: this.view, control: this.index, ...fields });
  }

  update({ position, texts, automation }) {
    if (position !== undefined && !this.isHeld) this.position = position;
    Object.assign(this, { texts, automation });
    this.paint();
  }

  /** Shows the move at once; its text follows from the plugin. */
  moveTo(position) {
    this.position = this.detents ? Math.round(position * this.detents) / this.detents : position;
    this.send("move", { to: position });
    this.paint();
  }

  paint() {
    for (const painter of this.painters) painter();
  }
}

