"use strict";
// Names reach the page only as text nodes, never as markup.

const PAGE = 200;
const graph = {};
for (const type of ["graph", "variable", "constraint", "objective", "rule", "step", "column",
                    "row", "goal", "native", "big_m", "answer", "violation"])
  graph[type] = [];
const lines = document.getElementById("graph").textContent.trim();
for (const record of JSON.parse(`[${lines.replaceAll("\n", ",")}]`))
  graph[record.type].push(record);

const whole = {type: "model", index: 0, name: "The model as a whole", text: ""};
const items = new Map([...graph.objective, ...graph.constraint, ...graph.variable, whole]
                          .map(item => [`${item.type}/${item.index}`, item]));
const itemOf = record => items.get(record.source.join("/")) ?? whole;

const variableOf = new Map(graph.variable.map(variable => [variable.column, variable]));

// Each record hangs under its step, or else under its part of the model.
for (const record of [...graph.column, ...graph.row, ...graph.native, ...graph.step]) {
  const step = graph.step[record.type === "step" ? record.parent : record.step];
  if (step || record.type !== "column" || !variableOf.has(record.index))
    ((step ?? itemOf(record)).children ??= []).push(record);
  // A step for the whole model writes rows on behalf of single constraints, which show them too.
  if (step && itemOf(step) !== itemOf(record))
    (itemOf(record).children ??= []).push(record);
}

// Text ------------------------------------------------------------------------------------------

const number = value => value === null ? "undefined" : String(Number(value.toPrecision(10)));
const brief = value => String(Number(value.toPrecision(4)));
const count = (n, noun) => `${n.toLocaleString("en")} ${noun}${n === 1 ? "" : "s"}`;
const FALLBACKS = {variable: "_svar", constraint: "_scon", objective: "_sobj"};
const nameOf = item => item.name ?? `${FALLBACKS[item.type]}[${item.index + 1}]`;

function columnName(index) {
  return variableOf.has(index) ? nameOf(variableOf.get(index))
                               : `${graph.column[index].kind === "integer" ? "z" : "t"}#${index}`;
}

function polynomial(record) {
  const shown = 40;
  const terms = record.columns.slice(0, shown).map((c, k) => [record.values[k], columnName(c)]);
  for (const [k, value] of (record.products ?? []).slice(0, shown).entries())
    terms.push([value, `${columnName(record.first[k])} ${columnName(record.second[k])}`]);
  const text = terms.map(([value, name], k) => (value < 0 ? (k ? " - " : "-") : k ? " + " : "") +
                             (Math.abs(value) === 1 ? "" : `${number(Math.abs(value))} `) + name);
  const hidden = record.columns.length + (record.products?.length ?? 0) - terms.length;
  if (hidden)
    text.push(` + ${count(hidden, "more term")}`);
  if (record.constant && text.length)
    text.push(` ${record.constant < 0 ? "-" : "+"} ${number(Math.abs(record.constant))}`);
  return text.join("") || number(record.constant ?? 0);
}

function bounded(text, {lower, upper}) {
  if (lower === upper)
    return lower === null ? text : `${text} = ${number(lower)}`;
  if (upper === null)
    return `${text} ≥ ${number(lower)}`;
  return `${lower === null ? "" : `${number(lower)} ≤ `}${text} ≤ ${number(upper)}`;
}

function statement(record) {
  if (record.type === "objective")
    return `${record.sense}imize ${record.text}`;
  if (record.type === "variable" || record.type === "column") {
    const name = record.type === "column" ? columnName(record.index) : nameOf(record);
    return `${bounded(name, record)}, ${record.kind}`;
  }
  if (record.text !== undefined)
    return record.kind === "range" ? bounded(record.text, record) : record.text;
  if (record.values === undefined)
    return (record.result == null ? "" : `${columnName(record.result)} = `) +
           `${record.kind}(${record.columns.slice(0, 40).map(columnName).join(", ")}` +
           (record.columns.length > 40 ? ", ...)" : ")");
  const guard = record.guard === undefined ? "" : `${columnName(record.guard)} = ${record.active} ⇒ `;
  return guard + bounded(polynomial(record), record);
}

// Elements --------------------------------------------------------------------------------------

function make(tag, attributes, ...children) {
  const element = ["svg", "polyline", "circle", "text"].includes(tag)
                      ? document.createElementNS("http://www.w3.org/2000/svg", tag)
                      : document.createElement(tag);
  for (const [key, value] of Object.entries(attributes))
    element.setAttribute(key, value);
  element.append(...children);
  return element;
}

const faint = text => make("span", {class: "faint"}, text);
const code = text => make("code", {}, text);
const link = item => make("a", {href: `#model/${item.type}/${item.index}`}, nameOf(item));

const entry = record =>
    make("div", {}, faint(`${record.type} ${record.index}: `), code(statement(record)));
const entryWithRule = record => make("div", {},
    make("span", {class: "rule"}, graph.rule[graph.step[record.step].rule].name),
    faint(`${record.type} ${record.index}: `), code(statement(record)));

// Only a page of a long list is drawn at a time, which keeps a large model quick.
function paged(records, draw, into = make("div", {})) {
  const more = make("button", {});
  let shown = 0;
  more.onclick = () => {
    into.append(...records.slice(shown, shown + PAGE).map(draw));
    shown += PAGE;
    more.textContent = `Show more (${count(records.length - shown, "item")} left)`;
    if (shown >= records.length)
      more.remove();
  };
  const list = make("div", {}, into, more);
  more.onclick();
  return list;
}

function table(heads, records, cells) {
  const head = make("tr", {}, ...heads.map(text => make("th", {}, text)));
  return paged(records, record => make("tr", {}, ...cells(record).map(cell => make("td", {}, cell))),
               make("table", {}, head));
}

// The first steps are drawn open, and the rest when they are opened.
function tree(owner, budget) {
  return paged(owner.children ?? [], record => {
    if (record.type !== "step")
      return owner.type === "step" || record.step === null ? entry(record) : entryWithRule(record);
    const details = make("details", {}, make("summary", {},
        make("span", {class: "rule"}, graph.rule[record.rule].name), code(record.subject),
        faint(record.big_m ? ` · M = ${number(record.big_m)}` : "")));
    if (record.x)
      details.firstChild.append(" ", make("a", {href: "#functions"}, count(record.x.length - 1, "piece")));
    const fill = left => details.children.length === 1 && details.append(
        record.children ? tree(record, left) : make("div", {}, faint("It wrote no row of its own.")));
    details.ontoggle = () => fill({steps: 20});
    if (budget.steps-- > 0) {
      details.open = true;
      fill(budget);
    }
    return details;
  });
}

// The largest distance between the function and its pieces, at the points where it was sampled.
function largestGap({x, y}, samples) {
  let [piece, gap] = [0, 0];
  for (const [at, value] of samples) {
    while (piece < x.length - 2 && x[piece + 1] < at)
      piece++;
    const share = (at - x[piece]) / (x[piece + 1] - x[piece] || 1);
    gap = Math.max(gap, Math.abs(y[piece] + share * (y[piece + 1] - y[piece]) - value));
  }
  return gap;
}

function plot(step) {
  const [width, height] = [460, 260];
  const frame = {left: 70, right: width - 12, top: 12, bottom: height - 28};
  const values = [...step.y, ...step.samples].filter(value => value !== null);
  const [first, last] = [step.x[0], step.x.at(-1)];
  const low = values.reduce((a, b) => Math.min(a, b));
  const high = values.reduce((a, b) => Math.max(a, b));
  const place = ([x, y]) => [frame.left + (frame.right - frame.left) * (x - first) / (last - first || 1),
                             frame.bottom - (frame.bottom - frame.top) * (y - low) / (high - low || 1)];
  const samples = step.samples.flatMap((y, k) =>
      y === null ? [] : [[first + (last - first) * k / (step.samples.length - 1), y]]);
  const points = step.x.map((x, k) => place([x, step.y[k]]));
  const label = (value, x, y, anchor) => make("text", {x, y, "text-anchor": anchor}, brief(value));
  return make("figure", {},
      make("svg", {viewBox: `0 0 ${width} ${height}`, role: "img", "aria-label": step.subject},
           make("polyline", {class: "axes", points: [frame.left, frame.top, frame.left, frame.bottom,
                                                     frame.right, frame.bottom].join(" ")}),
           label(first, frame.left, height - 10, "start"), label(last, frame.right, height - 10, "end"),
           label(low, frame.left - 6, frame.bottom, "end"), label(high, frame.left - 6, frame.top + 8, "end"),
           make("polyline", {class: "function", points: samples.map(place).join(" ")}),
           make("polyline", {class: "pieces", points: points.join(" ")}),
           ...(points.length > 300 ? [] : points).map(([cx, cy]) => make("circle", {cx, cy, r: 2}))),
      make("figcaption", {}, code(step.subject), " in ", link(itemOf(step)), make("br", {}),
           faint(`The function in grey, and ${count(step.x.length - 1, "piece")} in blue. ` +
                 `Largest sampled gap: ${brief(largestGap(step, samples))}.`)));
}

// Views -----------------------------------------------------------------------------------------

const search = document.getElementById("search");
const matches = item => nameOf(item).toLowerCase().includes(search.value.toLowerCase());
const NO_MATCH = "No name matches.";

// Presolve that finds a contradiction leaves a program of one row that cannot hold.
const isRefuted = graph.column.length === 0 && graph.row.some(row => row.lower > 0 || row.upper < 0);

const columnsOf = record => [record.columns, record.first ?? [], record.second ?? [],
                             record.guard ?? [], record.result ?? []].flat();

// What is shared is written once, under the first part of the model that needed it.
function lendersOf(item) {
  const lenders = new Set();
  for (const record of [...graph.row, ...graph.native])
    if (record.source[1] === item.index && record.source[0] === item.type)
      for (const column of columnsOf(record))
        if (!variableOf.has(column))
          lenders.add(itemOf(graph.column[column]));
  lenders.delete(item);
  return [...lenders];
}

function programOf(item) {
  const parts = [tree(item, {steps: 60})];
  const note = (...children) => parts.push(make("p", {class: "faint"}, ...children));
  if (isRefuted) {
    note("The model was found infeasible while it was rewritten, so the program is one row that cannot hold.");
  } else if (item.type === "objective") {
    note("The program's objective: ", code(`${graph.goal[0].sense}imize ${polynomial(graph.goal[0])}`));
  } else if (item.type === "variable" && item.column === null) {
    note("Presolve removed it.");
  } else if (item.type === "variable") {
    const users = [...graph.row, ...graph.native].filter(record => columnsOf(record).includes(item.column));
    parts.push(entry(graph.column[item.column]), paged(users, entry));
  } else if (!item.children) {
    note("It has no row of its own: bounds or other rows say all that it does.");
  }
  const lenders = lendersOf(item);
  if (lenders.length)
    note("It shares columns that were made for ",
         ...lenders.slice(0, 20).flatMap((lender, k) => [k ? ", " : "", link(lender)]),
         lenders.length > 20 ? " and others." : ".");
  if (item.children && !isRefuted)
    note("New columns are z#n if integer, and t#n if not.");
  return parts;
}

function modelView(chosenKey) {
  const listed = [...items.values()].filter(item => matches(item) && (item !== whole || item.children));
  const chosen = items.get(chosenKey) ?? listed.find(item => item.children) ?? listed[0];
  const list = paged(listed, item => make("a",
      {class: `item${item === chosen ? " current" : ""}`, href: `#model/${item.type}/${item.index}`},
      make("b", {}, nameOf(item)), " ", faint(item.type), code(statement(item))));
  const program = chosen ? [make("h2", {}, nameOf(chosen)), make("p", {}, code(statement(chosen))),
                            ...programOf(chosen)] : [];
  return [make("section", {}, listed.length ? list : faint(NO_MATCH)), make("section", {}, ...program)];
}

function rulesView() {
  const sizes = new Map([null, ...graph.rule.keys()].map(rule =>
      [rule, {rule, column: 0, integer: 0, row: 0, native: 0, nonzeros: 0}]));
  for (const record of [...graph.column, ...graph.row, ...graph.native]) {
    const size = sizes.get(graph.step[record.step]?.rule ?? null);
    size[record.type]++;
    size.integer += record.kind === "integer";
    size.nonzeros += record.columns?.length ?? 0;
  }
  const uses = rule => rule === null ? 1 : Math.max(graph.rule[rule].above, graph.rule[rule].below);
  const used = [...sizes.values()].filter(size => uses(size.rule))
                   .sort((a, b) => b.nonzeros + b.column - a.nonzeros - a.column);
  return [make("section", {}, table(
      ["Rule", "Uses", "Columns", "Integer", "Rows", "Native", "Nonzeros", "Applies if"], used,
      size => [size.rule === null ? faint("as written") : graph.rule[size.rule].name,
               size.rule === null ? "" : uses(size.rule), size.column, size.integer, size.row,
               size.native, size.nonzeros, faint(graph.rule[size.rule]?.guard ?? "")]))];
}

function advice(size) {
  if (size > 1e6)
    return make("span", {class: "alarm"}, "Solvers may err. Tighten the largest of these bounds.");
  return size > 1e4 ? "The relaxation is weak. Tighten these bounds if you can." : faint("Small enough.");
}

// A step may write several rows. Those with M as a coefficient say the most.
function bigMRows({step, value}) {
  const rows = (graph.step[step].children ?? []).filter(record => record.type === "row");
  if (rows.length === 0)
    return faint("Presolve or a stronger row has replaced it.");
  const holders = rows.filter(row => row.values.some(coefficient => Math.abs(coefficient) === value));
  return make("div", {}, ...(holders.length ? holders : rows).slice(0, 3)
                                .map(row => make("div", {}, code(statement(row)))));
}

function bigMView() {
  const owner = bigM => itemOf(graph.step[bigM.step]);
  const listed = graph.big_m.filter(bigM => matches(owner(bigM))).sort((a, b) => b.value - a.value);
  return [make("section", {}, listed.length === 0 ? faint(search.value ? NO_MATCH : "There is no big-M.") : table(
      ["M", "For", "Row", "From the bounds", "Advice"], listed,
      bigM => [number(bigM.value), link(owner(bigM)), bigMRows(bigM), code(bigM.reason),
               advice(bigM.value)]))];
}

function functionsView() {
  const steps = graph.step.filter(step => step.x && matches(itemOf(step)));
  return [make("section", {}, steps.length ? paged(steps, plot)
                                           : faint(search.value ? NO_MATCH : "No function was replaced by pieces."))];
}

function answerView() {
  const [answer] = graph.answer;
  if (!answer)
    return [make("section", {}, faint("The model was not solved."))];
  const section = make("section", {}, make("h2", {}, answer.status), make("p", {}, answer.message));
  const figures = ["objective", "bound"].filter(key => answer[key] !== null);
  section.append(make("p", {}, figures.map(key => `${key} ${number(answer[key])}`).join(", ")));
  const all = [...graph.variable, ...graph.objective, ...graph.constraint];
  const members = all.filter(item => item.iis);
  const valued = all.filter(item => item.value !== undefined);
  if (members.length)
    section.append(make("h2", {}, "These cannot hold together"),
        make("p", {}, answer.iis_minimal ? "Without any one of them, the rest can."
                                         : "The set was not shown to be minimal."), table(["Name", "Part", "Statement"],
        members, item => [link(item), {member: "constraint", both: "both bounds"}[item.iis] ??
                                          `${item.iis} bound`, code(statement(item))]));
  else if (answer.status === "infeasible")
    section.append(make("p", {}, "Solve with ", code("iisfind=1"), " to see which constraints conflict."));
  const runaways = graph.variable.filter(variable => variable.ray);
  if (runaways.length)
    section.append(make("h2", {}, "These run away"), table(["Name", "Direction"], runaways,
        variable => [link(variable), number(variable.ray)]));
  if (graph.violation.length)
    section.append(make("h2", {class: "alarm"}, "The point fails the check"), table(["Name", "By"],
        graph.violation, violation => [link(itemOf(violation)), number(violation.amount)]));
  else if (valued.length)
    section.append(make("p", {}, "Every constraint and bound of the model holds at this point."));
  if (valued.length)
    section.append(table(["Name", "Value", "Statement"], valued.filter(matches), item =>
        [link(item), item.kind === "logical" ? String(item.value !== 0) : number(item.value),
         code(statement(item))]));
  return [section];
}

const VIEWS = {model: ["Model and program", modelView], rules: ["Size by rule", rulesView],
               bigm: ["Big-M", bigMView], functions: ["Functions", functionsView],
               answer: ["Answer", answerView]};

function show() {
  const [wanted, ...rest] = location.hash.slice(1).split("?")[0].split("/");
  const current = Object.hasOwn(VIEWS, wanted) ? wanted : "model";
  const view = document.getElementById("view");
  const scrolled = view.firstElementChild.scrollTop;
  document.getElementById("tabs").replaceChildren(...Object.entries(VIEWS).map(([key, [title]]) =>
      make("a", {href: `#${key}`, class: key === current ? "current" : ""}, title)));
  view.replaceChildren(...VIEWS[current][1](rest.join("/")));
  view.firstElementChild.scrollTop = rest.length ? scrolled : 0;
}

const integers = graph.column.filter(column => column.kind === "integer").length;
document.getElementById("summary").textContent =
    `${count(graph.variable.length, "variable")} and ${count(graph.constraint.length, "constraint")}` +
    ` → ${count(graph.column.length, "column")} (${integers.toLocaleString("en")} integer), ` +
    count(graph.row.length, "row") + (graph.native.length ? `, ${count(graph.native.length, "native")}` : "") +
    (graph.graph[0].relaxed ? " · integrality dropped (relax=1)" : "") +
    (graph.answer.length ? ` · ${graph.answer[0].status}` : "");
search.oninput = show;
window.onhashchange = () => {
  search.value = new URLSearchParams(location.hash.split("?")[1]).get("name") ?? search.value;
  show();
};
window.onhashchange();
