// The page: a little state, and a render function that draws all of it.

const state = { step: 0, demand: [...lesson.demand], selected: 0, faults: new Map() };

const plural = (count, noun) => `${count.toLocaleString("en")} ${noun}${count === 1 ? "" : "s"}`;
const byId = (id) => document.getElementById(id);

const STEPS = [
  {
    name: "Files", stage: 0,
    caption: () => `A server has ${plural(lesson.files.length, "file")}; here each is a picture of `
      + `${plural(fileSize, "byte")}. Every user will ask for one, but the caches are filled before `
      + "anyone knows which. So all files are cut alike, and each user keeps some pieces of them all.",
  },
  lesson.staged ? {
    name: "Stage 1", stage: 1,
    caption: () => "Stage 1 treats every cache as if it were the smallest. A piece is named after the "
      + "users that store it (0 is nobody). "
      + (lesson.stagedShare === "1" ? "What one user lacks, others have: delivery will use that."
        : `Beyond the first ${lesson.stagedShare} of a file, only the small users take part: the large `
          + "ones will store all of that in stage 2."),
  } : {
    name: "Placement", stage: 1,
    caption: () => "The caches are filled. What one user lacks, others may have: delivery will use that."
      + (lesson.users.some((user) => user.entries.length) ? " Some entries are XORs (⊕) of pieces." : ""),
  },
  lesson.staged && {
    name: "Stage 2", stage: 2,
    caption: () => "The large caches still have room. They add the framed parts, and evict nothing. "
      + "The more the large users have in common, the more of them a single message can serve.",
  },
  {
    name: "Broadcast", stage: 2, onAir: true,
    caption: (heard) => `Choose what each user asks for. The server sends ${plural(heard.length, "message")}, `
      + "heard by all. A message that XORs (⊕) several pieces looks like noise, yet it is no longer "
      + "than one of them and serves several users at once.",
  },
  {
    name: "Decoding", stage: 2, onAir: true, decoded: true,
    caption: () => "XOR the same bytes in twice and they vanish. So each user XORs away the pieces that "
      + "it stores, and what is left fills a hole. Flip a bit or lose a message to see who relied on it.",
  },
].filter(Boolean);

function change(update) {
  const focused = document.activeElement.id;
  Object.assign(state, update);
  render();
  if (focused) byId(focused)?.focus({ preventScroll: true });
}

const goTo = (step) => change({ step: Math.max(0, Math.min(STEPS.length - 1, step)) });

function pieceName(file, label) {
  return lesson.files[file].name + (/^\p{L}/u.test(label) ? "_" : "") + label;
}
const spanName = (span) => pieceName(fileOf(span.role, state.demand), span.label);
const formula = (row) => row.terms.map(spanName).join(" ⊕ ");

/** The cuts of a file: before stage 2, the parts of a subfile are still one. */
function cuts(stage) {
  const spans = [];
  for (const { stem, label, start, stop } of lesson.subfiles) {
    if (stage < 2 && spans.at(-1)?.label === stem) spans.at(-1).stop = stop;
    else spans.push({ label: stage < 2 ? stem : label, start, stop });
  }
  return spans;
}

function libraryFigure({ name, picture: subject }, file, step) {
  const canvas = picture(original(file), `File ${name}: ${subject}`);
  const spans = step.onAir ? [] : cuts(step.stage);
  spans.forEach((span) => outline(canvas, span, 1.5));
  spans.forEach((span) => tag(canvas, span, pieceName(file, span.label)));
  return figure(canvas, step.onAir ? name : `${name}: ${subject}`);
}

/** The steps in which a user relies on the selected message. */
const stepsUsing = (user) =>
  scriptFor(state.demand).steps[user].filter((step) => step.messages.includes(state.selected));

function shelf(user, step) {
  const copies = lesson.files.map(({ name }, file) => {
    const { bytes, known } = storedCopy(user, file, step.stage);
    const canvas = picture(bytes, `What user ${user + 1} stores of ${name}`, known);
    const added = lesson.subfiles.filter((subfile) => subfile.stage[user] === 2);
    if (step.name === "Stage 2") added.forEach((subfile) => outline(canvas, subfile, 6));
    for (const [span] of step.onAir ? stepsUsing(user).flatMap((each) => each.cancels) : []) {
      if (fileOf(span.role, state.demand) === file) outline(canvas, span, 6);
    }
    return figure(canvas);
  });
  const entries = step.stage === 0 ? [] : lesson.users[user].entries.map((entry) =>
    figure(picture(entryBytes(user, entry), formula(entry)), formula(entry)));
  const onlyEntries = entries.length > 0 && lesson.users[user].shelves.at(-1) === 0;
  return element("div", { class: "shelf" }, ...(onlyEntries ? [] : copies), ...entries);
}

function chooser(user) {
  const options = lesson.files.map(({ name }, file) =>
    element("option", { value: file, selected: file === state.demand[user] ? "" : null }, name));
  const choose = (event) => change({
    demand: state.demand.map((file, k) => (k === user ? Number(event.target.value) : file)),
    faults: lesson.scriptFor === "all" ? state.faults : new Map(),
  });
  const attributes = { id: `demand-${user + 1}`, "aria-label": `User ${user + 1} asks for`, change: choose };
  return element("label", {}, "asks for ", element("select", attributes, ...options));
}

function result(user, step, heard) {
  const file = state.demand[user];
  const copy = step.decoded ? decode(user, state.demand, heard) : storedCopy(user, file, 2);
  const { wrong, missing } = differences(copy, file);
  const canvas = picture(copy.bytes, `User ${user + 1}'s copy of ${lesson.files[file].name}`, copy.known);
  wrong.forEach((index) => ring(canvas, index));
  const faults = [[wrong.length, "wrong"], [missing, "missing"]]
    .filter(([count]) => count).map(([count, how]) => `${plural(count, "byte")} ${how}`).join(", ");
  const [kind, text] = !step.decoded ? ["", faults || "has it all"]
    : faults ? ["bad", `✗ ${faults}`] : ["good", `✓ matches ${lesson.files[file].name}`];
  const verdict = element("span", { class: `verdict ${kind}`, id: `verdict-${user + 1}` }, text);
  return element("div", { class: "result" }, figure(canvas), verdict);
}

function userRow({ size }, user, step, heard) {
  const served = step.onAir && stepsUsing(user).length > 0;
  const stored = cuts(step.stage).filter(({ start }) => lesson.subfiles.some((subfile) =>
    subfile.start === start && subfile.stage[user] === step.stage)).map((span) => span.label);
  const listing = stored.length > 6 ? plural(stored.length, "piece") : stored.join(", ") || "nothing";
  const lists = step.stage > 0 && lesson.users[user].entries.length === 0;
  const who = element("div", { class: "who" },
    element("strong", {}, `User ${user + 1}`),
    element("small", {}, `room for ${size} ${size === "1" ? "file" : "files"}`),
    step.onAir ? chooser(user)
      : lists ? element("span", {}, `${step.stage === 2 ? "adds" : "stores"} ${listing}`) : null,
    served ? element("small", {}, `uses message ${state.selected + 1}`) : null);
  return element("div", { class: served ? "user served" : "user" },
    who, shelf(user, step), step.onAir ? result(user, step, heard) : null);
}

/** Bytes of a given length, or hatching if they were lost. */
const strip = (bytes, length, description, column = 0) =>
  picture(bytes ?? new Uint8Array(length), description, bytes ? null : [], column);

function messageButton(message, index, heard) {
  const fault = state.faults.get(index);
  const attributes = {
    class: "message", id: `message-${index + 1}`, "aria-pressed": index === state.selected,
    click: () => change({ selected: index }),
  };
  return element("button", attributes,
    element("span", {}, `${index + 1}: ${formula(message)}`),
    strip(heard[index], message.length, `Message ${index + 1}`),
    fault ? element("span", { class: "bad" }, fault === "lost" ? "✗ lost" : "✗ bit flipped") : null);
}

function equation(user, step, heard) {
  const { operands, result: bytes } = work(user, step, state.demand, heard);
  const length = step.target.stop - step.target.start;
  const sources = [
    ...step.messages.map((index) => [`message ${index + 1}`, 0]),
    ...step.entries.map((index) => [`its ${formula(lesson.users[user].entries[index])}`, 0]),
    ...step.cancels.map(([span]) => [`its ${spanName(span)}`, span.start % lesson.width]),
  ];
  const parts = sources.flatMap(([name, column], i) =>
    [i ? "⊕" : null, figure(strip(operands[i], length, name, column), name)]);
  const name = spanName(step.target);
  return element("div", { class: "equation" }, element("b", {}, `User ${user + 1}`), ...parts, "=",
    figure(strip(bytes, length, name, step.target.start % lesson.width), name));
}

function detail(heard) {
  if (!scriptFor(state.demand).provided) return [element("p", {}, "The table lacks this demand.")];
  if (heard.length === 0) return [element("p", {}, "Nothing is sent for this demand.")];
  const toggle = (fault, label, undo) => {
    const active = state.faults.get(state.selected) === fault;
    const click = () => {
      if (active) state.faults.delete(state.selected);
      else state.faults.set(state.selected, fault);
      goTo(STEPS.length - 1);
    };
    return element("button", { id: fault, click }, active ? undo : label);
  };
  const served = lesson.users.map((_, user) => user).filter((user) => stepsUsing(user).length);
  const whom = served.length === 0 ? "nobody"
    : `user${served.length > 1 ? "s" : ""} ${served.map((user) => user + 1).join(", ")}`;
  return [
    element("div", { class: "actions" },
      element("strong", {}, `Message ${state.selected + 1} serves ${whom}`),
      toggle("flipped", "Flip a bit", "Flip it back"), toggle("lost", "Lose it", "Send it again")),
    ...served.flatMap((user) => stepsUsing(user).map((step) => equation(user, step, heard))),
  ];
}

function bars() {
  const sent = scriptFor(state.demand).messages.reduce((sum, message) => sum + message.length, 0);
  const gcd = (a, b) => (b ? gcd(b, a % b) : a);
  const [top, bottom] = [sent, fileSize].map((n) => n / gcd(sent, fileSize));
  const ours = { name: lesson.scheme, rate: sent / fileSize, exact: bottom > 1 ? `${top}/${bottom}` : `${top}` };
  const loads = [...lesson.baselines, ours];
  const longest = Math.max(...loads.map((load) => load.rate)) || 1;
  return loads.flatMap((load) => [
    element(load === ours ? "strong" : "span", {}, load.name),
    element("div", { class: load === ours ? "bar ours" : "bar", style: `width: ${(100 * load.rate) / longest}%` }),
    element(load === ours ? "strong" : "span", {}, load.exact.length > 7 ? load.rate.toFixed(3) : load.exact),
  ]);
}

function render() {
  const step = STEPS[state.step];
  const heard = transmit(state.demand, state.faults);
  if (state.selected >= heard.length) state.selected = 0;
  const scrolled = byId("messages").scrollTop;
  const fill = (id, children) => byId(id).replaceChildren(...children);

  fill("steps", STEPS.map(({ name }, index) => element("li", {}, element("button", {
    id: `step-${index + 1}`, "aria-current": index === state.step ? "step" : null, click: () => goTo(index),
  }, `${index + 1} ${name}`))));
  byId("back").disabled = state.step === 0;
  byId("next").disabled = state.step === STEPS.length - 1;
  byId("caption").textContent = step.caption(heard);
  byId("legend").textContent = "hatched: not stored"
    + (step.onAir ? "; framed: cancelled from this message" : step.stage === 2 ? "; framed: new" : "");
  document.querySelector("main").classList.toggle("on-air", Boolean(step.onAir));
  byId("broadcast").hidden = byId("load").hidden = !step.onAir;

  fill("library", lesson.files.map((file, index) => libraryFigure(file, index, step)));
  fill("users", lesson.users.map((user, index) => userRow(user, index, step, heard)));
  if (!step.onAir) return;
  fill("messages", scriptFor(state.demand).messages.map((message, i) => messageButton(message, i, heard)));
  byId("messages").scrollTop = scrolled;
  fill("detail", detail(heard));
  fill("bars", scriptFor(state.demand).provided ? bars() : []);
}

byId("system").textContent = lesson.system;
document.body.style.setProperty("--columns", Math.max(4, Math.min(6, lesson.files.length)));
if (lesson.files.length > 4) document.body.style.setProperty("--scale", 0.62);
byId("back").addEventListener("click", () => goTo(state.step - 1));
byId("next").addEventListener("click", () => goTo(state.step + 1));
document.addEventListener("keydown", (event) => {
  // Page Up and Page Down are what a presenter's remote control sends.
  const move = { ArrowLeft: -1, PageUp: -1, ArrowRight: 1, PageDown: 1 }[event.key];
  if (!move || event.altKey || event.ctrlKey || event.metaKey) return;
  event.preventDefault();
  goTo(state.step + move);
});
render();
