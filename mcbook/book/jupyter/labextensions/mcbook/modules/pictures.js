// JupyterLab's own pictures, with the description that it leaves out; and on a still, the way to wake it.
import { element, jupyter, textOf } from "./jupyter.js";

const PNG = "image/png";
const PAGE_WIDTH = 920;

// Every release has marked a still in this way: its text is its title and numbers, not its description.
export function isStill({ data, metadata }) {
  const about = metadata[PNG];
  return !!data[PNG] && !!about?.alt && about.width === PAGE_WIDTH && textOf(data["text/plain"]) !== about.alt;
}

function asleep(image, model) {
  const [title, ...numbers] = textOf(model.data["text/plain"]).split("\n");
  const wake = element("button", { type: "button", className: "mcbook-wake", ariaLabel: `Wake the explorer ${title}` }, "Wake");
  image.alt = `${title}. ${image.alt}`;
  return element(
    "div",
    { className: "mcbook-asleep" },
    // This covers the picture's own words, which are for readers who have no button.
    element("div", { className: "mcbook-corner" }, element("span", {}, "Asleep"), wake),
    image,
    element("p", { className: "mcbook-unseen" }, numbers.join("; ")),
  );
}

export function describePictures(renderers) {
  class Described extends jupyter.rendermime.RenderedImage {
    async render(model) {
      const drawn = super.render(model);
      const [image, description] = [this.node.querySelector("img"), model.metadata[PNG]?.alt];
      if (image && description) image.alt = description;
      if (image && isStill(model)) this.node.append(asleep(image, model));
      await drawn;
    }
  }
  const { safe, defaultRank } = jupyter.rendermime.imageRendererFactory;
  renderers.addFactory({ safe, defaultRank, mimeTypes: [PNG], createRenderer: (options) => new Described(options) });
}
