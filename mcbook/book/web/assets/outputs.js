// A cell's outputs in a live deck. They follow the kernel's messages as they do in JupyterLab, and
// the server's renderer draws them.

// What follows a cell's title and its listing.
export const outputsOf = (part) => [...part.children].filter((each) => !each.matches("h3, pre.code"));

export function note(className, textContent) {
  return Object.assign(document.createElement("p"), { className, textContent });
}

async function rendered(outputs) {
  const xsrf = document.cookie.match(/\b_xsrf=([^;]*)/)?.[1] ?? "";
  const answer = await fetch("/outputs", { method: "POST", body: JSON.stringify(outputs), headers: { "X-XSRFToken": xsrf } });
  if (!answer.ok) throw new Error(`The server could not draw an output (${answer.status} ${answer.statusText}).`);
  return (await answer.json()).html;
}

// A script that was parsed into a template never runs. A copy of it does.
async function runScripts(nodes) {
  for (const old of nodes.flatMap((node) => [...node.querySelectorAll("script")])) {
    const script = Object.assign(document.createElement("script"), { text: old.text });
    for (const { name, value } of old.attributes) script.setAttribute(name, value);
    const loaded = new Promise((resolve) => (script.onload = script.onerror = resolve));
    old.replaceWith(script);
    // The next script may need this one. But a host that never answers must not hold up the deck.
    if (script.src) await Promise.race([loaded, new Promise((resolve) => setTimeout(resolve, 5000))]);
  }
}

export class Outputs {
  static all = [];
  outputs = [];
  #drawn = new WeakMap();
  #clearsNext = false;
  #isDue = false;
  #drawing = Promise.resolve();

  // A cell that is on no slide has no part.
  constructor(part, manager, onFailure) {
    Object.assign(this, { part, manager, onFailure, stored: part && outputsOf(part) });
    Outputs.all.push(this);
  }

  // Any cell may change a display of any other.
  static update({ data, metadata, transient }) {
    const isNamed = (output) => transient?.display_id && output.transient?.display_id === transient.display_id;
    for (const each of Outputs.all.filter(({ outputs }) => outputs.some(isNamed))) {
      each.outputs = each.outputs.map((output) => (isNamed(output) ? { ...output, data, metadata } : output));
      each.draw();
    }
  }

  take(kind, content) {
    if (kind === "update_display_data" || kind === "display_data") Outputs.update(content);
    if (kind === "clear_output") {
      this.#clearsNext = content.wait;
      if (content.wait) return;
      this.outputs = [];
    } else if (/^(stream|display_data|execute_result|error)$/.test(kind)) {
      if (this.#clearsNext) [this.outputs, this.#clearsNext] = [[], false];
      const begun = kind === "stream" && this.outputs.at(-1)?.name === content.name && this.outputs.pop();
      this.outputs.push({ output_type: kind, ...content, ...(begun && { text: begun.text + content.text }) });
    } else return;
    this.draw();
  }

  // Frames that come faster than they can be drawn are left out.
  draw() {
    if (this.part && !this.#isDue) {
      this.#isDue = true;
      this.#drawing = this.#drawing.then(() => this.#drawNow()).catch(this.onFailure);
    }
    return this.#drawing;
  }

  async #drawNow() {
    this.#isDue = false;
    const outputs = [...this.outputs];
    const fresh = outputs.filter((output) => !this.#drawn.has(output));
    const nodes = (fresh.length ? await rendered(fresh) : []).flatMap((innerHTML, k) => {
      const { content } = Object.assign(document.createElement("template"), { innerHTML });
      this.#drawn.set(fresh[k], [...content.children].map((node) => document.adoptNode(node)));
      return this.#drawn.get(fresh[k]);
    });
    const places = nodes.filter((node) => node.matches(".live"));
    const views = await Promise.all(places.map((place) => this.#view(place)));
    // A picture that is not ready has no height, and an animation would flicker.
    await Promise.allSettled(nodes.filter((node) => node.matches("img")).map((image) => image.decode()));
    if (this.isFrozen) return;
    this.#show(outputs.flatMap((output) => this.#drawn.get(output)));
    views.forEach((view, k) => view?.luminoWidget.constructor.attach(view.luminoWidget, places[k]));
    await runScripts(nodes);
    if (this.part.querySelector(".formula:not(.found)")) await MathJax.typesetPromise([this.part]);
    fitSlide(this.part.closest("section"));
  }

  async #view(place) {
    // A progress bar may have closed by now.
    if (!this.manager.has_model(place.dataset.model)) return undefined;
    try {
      const model = await this.manager.get_model(place.dataset.model);
      return model.comm_live ? await this.manager.create_view(model) : undefined;
    } catch (error) {
      place.append(note("missing", `This widget cannot be shown: ${error.message}`));
    }
  }

  // Nodes that stay are not moved, since a video or a widget would start again.
  #show(nodes) {
    outputsOf(this.part).forEach((each) => nodes.includes(each) || each.remove());
    nodes.reduceRight((next, node) => (node.parentNode === this.part ? node : this.part.insertBefore(node, next)), null);
  }

  // Without a kernel, a still is better than a slider that does nothing.
  freeze() {
    this.isFrozen = true;
    if (!this.part?.querySelector(".live")) return;
    this.#show(this.stored);
    fitSlide(this.part.closest("section"));
  }
}
