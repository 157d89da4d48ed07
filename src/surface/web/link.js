// The connection to trimpot; src/surface/web_session.cpp is its other end.

const PING_MILLISECONDS = 300;
const PATIENCE_MILLISECONDS = 2000;

/** Each message has a number, which trimpot confirms. So the page knows when the network has gone, and what it lost. */
class Link {
  /** `receive` takes each update. `changed` is told whether there is a connection, and the deeds that are in doubt or,
   *  once it is back, those that were not played. */
  constructor(receive, changed) {
    const name = [...crypto.getRandomValues(new Uint32Array(2))].join("-");
    Object.assign(this, { receive, changed, name, number: 0, unconfirmed: [] });
    this.connect();
    this.watch = setInterval(() => this.check(), PING_MILLISECONDS);
  }

  connect() {
    const scheme = location.protocol === "https:" ? "wss" : "ws";
    Object.assign(this, { isOnline: false, clockOffset: -Infinity, triedAt: performance.now() });
    this.socket = new WebSocket(`${scheme}://${location.host}/socket${location.search}`);
    this.socket.onopen = () => this.socket.send(JSON.stringify({ do: "hello", page: this.name }));
    this.socket.onmessage = (event) => this.take(JSON.parse(event.data));
    this.socket.onclose = () => this.drop();
  }

  take(update) {
    if (update.now !== undefined) this.clockOffset = Math.max(this.clockOffset, update.now - performance.now() / 1000);
    const played = update.receipt ?? update.resumed;
    if (played !== undefined) this.unconfirmed = this.unconfirmed.filter(({ number }) => number > played);
    if (update.resumed !== undefined) {
      const lost = this.deeds();
      Object.assign(this, { isOnline: true, unconfirmed: [] });
      this.changed(true, lost);
    }
    if (update.ended !== undefined) {
      clearInterval(this.watch);
      this.close();
    }
    this.receive(update);
  }

  deeds() {
    return [...new Set(this.unconfirmed.map(({ deed }) => deed).filter(Boolean))];
  }

  check() {
    const waited = performance.now() - (this.isOnline ? this.unconfirmed[0]?.sentAt ?? Infinity : this.triedAt);
    if (!this.socket) waited > PATIENCE_MILLISECONDS / 2 && this.connect();
    else if (waited > PATIENCE_MILLISECONDS * (this.isOnline ? 1 : 2)) this.drop();
    else this.send("ping");
  }

  close() {
    this.socket.onopen = this.socket.onmessage = this.socket.onclose = null;
    this.socket.close();
    Object.assign(this, { socket: undefined, isOnline: false, triedAt: performance.now() });
  }

  drop() {
    this.close();
    this.changed(false, this.deeds());
  }

  /** `deed` names what it does to the sound, for the user. */
  send(verb, fields = {}, deed = "") {
    if (!this.isOnline) return;
    const sentAt = performance.now(), number = ++this.number;
    this.unconfirmed.push({ number, sentAt, deed });
    this.socket.send(JSON.stringify({ do: verb, ...fields, number, at: sentAt / 1000 + this.clockOffset }));
  }
}

/** One layer of the page: what trimpot says of it, its latest reading, and the widgets that show that. */
class Control {
  constructor(description, view, link) {
    Object.assign(this, description, { view, link, position: 0, texts: [], automation: 0, isHeld: false, painters: [] });
    this.label ??= this.title || this.name || "";
  }

  send(verb, fields = {}) {
    const deed = ["touch", "release", "learn"].includes(verb) ? "" : this.label;
    if (this.live) this.link.send(verb, { view: this.view, control: this.index, ...fields }, deed);
  }

  update({ position, texts, automation, choice }) {
    if (position !== undefined && !this.isHeld) this.position = position;
    Object.assign(this, { texts, automation, choice });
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

