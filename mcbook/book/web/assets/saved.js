// What the site keeps in the reader's browser. docs/contributing.md describes the format, which every
// later release must go on reading. Each record has its own key, so that two tabs cannot undo each
// other's work, and damage to one record spares the rest.
const saved = (() => {
  const FORMAT = 1;
  const FIELDS = {
    answer: { version: "string", given: "string", checked: "boolean", passed: "boolean" },
    place: { page: "string", anchor: "string" },
    theme: { choice: "string" },
  };
  const TROUBLES = {
    blocked: "This browser does not let the page save, or has no room left. Your new answers will last only until you leave the page.",
    damaged: "Something that was saved here cannot be read. It has been kept as it is, and your other answers are not affected.",
    newer: "A later release of this site has saved answers here. They are kept, but these pages cannot show them.",
  };
  const unsaved = new Map();
  const troubles = new Set();
  const keyOf = (name) => `mcbook.${FORMAT}.${name}`;

  function report(trouble) {
    if (troubles.has(TROUBLES[trouble])) return;
    troubles.add(TROUBLES[trouble]);
    dispatchEvent(new Event("saved-trouble"));
  }

  // Even naming localStorage is an error where it is blocked.
  function attempt(action) {
    try {
      return action(localStorage);
    } catch {
      report("blocked");
    }
  }

  function parsed(name, text) {
    try {
      const record = JSON.parse(text);
      const isSound = Object.entries(FIELDS[name.split(".")[0]]).every(([field, type]) => typeof record[field] === type);
      // The export writes this table, from mcbook/book/migration.py.
      record.version &&= REVISIONS[name.replace("answer.", "")]?.[record.version] ?? record.version;
      return isSound && record.format === FORMAT ? record : undefined;
    } catch {
      return undefined;
    }
  }

  function read(name) {
    if (unsaved.has(name)) return unsaved.get(name);
    const text = attempt((storage) => storage.getItem(keyOf(name)));
    if (text && !parsed(name, text)) report("damaged");
    return parsed(name, text);
  }

  function write(name, fields) {
    const record = { ...read(name), ...fields, format: FORMAT };
    unsaved.set(name, record);
    attempt((storage) => {
      const old = storage.getItem(keyOf(name));
      if (old && !parsed(name, old)) {
        let copy = 1;
        while (storage.getItem(`${keyOf(name)}#${copy}`) !== null) copy++;
        storage.setItem(`${keyOf(name)}#${copy}`, old);
      }
      storage.setItem(keyOf(name), JSON.stringify(record));
      unsaved.delete(name);
    });
    dispatchEvent(new Event("saved"));
  }

  const ownKeys = () => (attempt(Object.keys) ?? []).map((key) => key.match(/^mcbook\.(\d+)\.([^#]*).*/)).filter(Boolean);

  // In every format, and with the copies. Another course on the same server keeps its own exercises.
  function clear(names) {
    for (const [key, , name] of ownKeys()) if (names.includes(name)) attempt((storage) => storage.removeItem(key));
    names.forEach((name) => unsaved.delete(name));
    troubles.delete(TROUBLES.damaged);
    troubles.delete(TROUBLES.newer);
    lookForNewer();
    for (const kind of ["saved-trouble", "saved-elsewhere", "saved"]) dispatchEvent(new Event(kind));
  }

  function lookForNewer() {
    if (ownKeys().some(([, format]) => format > FORMAT)) report("newer");
  }

  // Another tab has written, or the Back button has brought this page out of the browser's cache.
  function refresh() {
    for (const kind of ["saved-elsewhere", "saved"]) dispatchEvent(new Event(kind));
  }
  addEventListener("storage", ({ key }) => key === keyOf("place") || refresh());
  addEventListener("pageshow", ({ persisted }) => persisted && refresh());
  lookForNewer();
  return { read, write, clear, troubles };
})();
