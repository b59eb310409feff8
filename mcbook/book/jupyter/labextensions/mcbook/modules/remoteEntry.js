// The whole of a federated module's interface, so that the modules beside this need no bundler.
(() => {
  const here = document.currentScript.src;
  const PACKAGES = ["notebook", "rendermime", "services"].map((name) => `@jupyterlab/${name}`).concat("@lumino/widgets");
  let shared;

  async function load() {
    // Voilà loads every extension too, and has no notebooks to look after.
    if (document.body.dataset.voila || !PACKAGES.every((name) => shared[name])) return [];
    const borrow = async (name) => (await Object.values(shared[name])[0].get())();
    const [{ jupyter }, ...packages] = await Promise.all([import(new URL("jupyter.js", here)), ...PACKAGES.map(borrow)]);
    const [notebook, rendermime, services, lumino] = packages;
    Object.assign(jupyter, { notebook, rendermime, services, lumino });
    return (await import(new URL("plugin.js", here))).plugin;
  }

  (window._JUPYTERLAB ??= {}).mcbook = {
    init: (scope) => (shared = scope),
    get: async () => {
      const plugin = await load();
      return () => ({ __esModule: true, default: plugin });
    },
  };
})();
