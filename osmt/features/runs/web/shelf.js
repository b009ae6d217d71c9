// The top of a column: this run's items as tiles, and the probes of the buyer at hand.

import { fitText, svg } from "../../../shell/web/dom.js";
import { number } from "../../../shell/web/numbers.js";
import { label } from "./lettering.js";
import { shelfAfter } from "./position.js";

const STATES = { safe: "safe", sold: "sold", lost: "discarded" };
const PROBES = {
  sale: (item) => `probes ${item}: sold`,
  refusal: (item) => `probes ${item}: refused`,
  pretend: (item) => `pretends on ${item}`,
};

// The grid with the largest tiles. Tiles that can hold a name are wide, and others square.
function gridFor(count, width, height, em) {
  const options = Array.from({ length: count }, (_, index) => {
    const across = index + 1;
    const [cellWidth, cellHeight] = [width / across, Math.min(height / Math.ceil(count / across), 3.4 * em)];
    return { across, cellWidth: Math.min(cellWidth, 8 * em), cellHeight };
  });
  const best = (size) => options.reduce((one, other) => (size(other) > size(one) ? other : one));
  const wide = best(({ cellWidth, cellHeight }) => Math.min(cellWidth / 1.9, cellHeight));
  if (wide.cellWidth >= 3.3 * em && wide.cellHeight >= 1.3 * em) return { ...wide, hasNames: true };
  return best(({ cellWidth, cellHeight }) => Math.min(cellWidth, cellHeight));
}

function stateOf({ sold, lost }, copies) {
  if (sold + lost < copies) return "safe";
  return lost ? "lost" : "sold";
}

// Draws the shelf into a box. Returns its node, `show(moves, round, buyerRound, isSlow)` and `light(item)`.
export function drawShelf(board, { x, y, width, height }, { em, font }, onPoint) {
  const grid = gridFor(board.items.length, width, height - 2.6 * em, em);
  const gap = Math.min(grid.cellHeight, grid.cellWidth) * 0.16;
  const size = { width: grid.cellWidth - gap, height: grid.cellHeight - gap };
  const cornerOf = (item) => ({
    x: x + (item % grid.across) * grid.cellWidth,
    y: y + 1.25 * em + Math.floor(item / grid.across) * grid.cellHeight + gap / 2,
  });
  const outline = (item, kind, margin = 0) => {
    const corner = cornerOf(item);
    return svg("rect", {
      class: kind,
      x: corner.x - margin,
      y: corner.y - margin,
      width: size.width + 2 * margin,
      height: size.height + 2 * margin,
      rx: size.height / 6 + margin,
    });
  };

  function drawTile(name, item) {
    const corner = cornerOf(item);
    const node = svg("g", { onpointerenter: () => onPoint(item) }, outline(item, "face"));
    const stock = outline(item, "stock");
    if (board.copies[item] > 1) node.append(stock);
    if (grid.hasNames) {
      const fitted = fitText(name, size.width - 4, `600 ${0.88 * em}px ${font}`);
      node.append(label(corner.x + size.width / 2, corner.y + size.height / 2, "name", fitted));
    }
    return { node, stock };
  }

  const tiles = board.items.map(drawTile);
  const counts = {};
  const key = Object.keys(STATES).map((state, place) => {
    const left = x + place * Math.min(5.4 * em, width / 3.4);
    counts[state] = label(left + 1.05 * em, y + 0.5 * em, "note");
    const swatch = svg("rect", {
      class: "face",
      x: left,
      y: y + 0.12 * em,
      width: 0.8 * em,
      height: 0.8 * em,
      rx: 2,
    });
    return svg("g", {}, svg("g", { class: `tile ${state}` }, swatch), counts[state]);
  });
  const buyer = { x: x + 0.4 * em, y: y + height - 0.6 * em };
  const [approach, visit, lit] = [svg("g", { class: "visit" }), svg("g", { class: "visit" }), svg("g")];

  function showItems(moves, round) {
    const totals = { safe: 0, sold: 0, lost: 0 };
    shelfAfter(moves, round, tiles.length).forEach((gone, item) => {
      const [copies, left] = [board.copies[item], board.copies[item] - gone.sold - gone.lost];
      tiles[item].node.setAttribute("class", `tile ${stateOf(gone, copies)}${copies > 1 ? " stocked" : ""}`);
      if (copies > 1) tiles[item].stock.setAttribute("width", (size.width * left) / copies);
      totals.safe += left;
      totals.sold += gone.sold;
      totals.lost += gone.lost;
    });
    // An item can also be lost by running out of probes.
    const lostAs = moves.some(([, , kind]) => kind === "exhausted") ? "lost" : STATES.lost;
    for (const [state, word] of Object.entries({ ...STATES, lost: lostAs }))
      counts[state].textContent = `${number(totals[state], 6)} ${word}`;
  }

  // The line from the buyer, which runs behind the tiles, and the ring around the probed one.
  function drawProbe([, item, kind], turn) {
    const corner = cornerOf(item);
    const [toX, toY, lane] = [corner.x + size.width / 2, corner.y + size.height, buyer.y - 0.62 * em];
    const look = { class: `probe ${kind}`, style: `--turn: ${turn}` };
    return {
      line: svg("g", look, svg("path", { d: `M${buyer.x},${buyer.y}V${lane}H${toX}V${toY}` })),
      ring: svg("g", look, outline(item, "ring", 3)),
    };
  }

  function showVisit(moves, round, isSlow) {
    const probes = moves.filter(([when, , kind]) => when === round && kind in PROBES);
    const told = probes.map(([, item, kind]) => PROBES[kind](board.items[item])).join("; ");
    const nothing = board.allItems > tiles.length ? "probes none of these" : "probes nothing";
    const words = fitText(told || nothing, width - 4.8 * em, `${0.95 * em}px ${font}`);
    const drawn = probes.map(drawProbe);
    for (const layer of [approach, visit]) layer.classList.toggle("slow", isSlow);
    approach.replaceChildren(...drawn.map(({ line }) => line));
    visit.replaceChildren(...drawn.map(({ ring }) => ring));
    if (!round) return;
    visit.append(svg("circle", { cx: buyer.x, cy: buyer.y, r: 0.36 * em }));
    if (isSlow) visit.append(label(buyer.x + 0.75 * em, buyer.y, "told", words));
  }

  const items = svg("g", { onpointerleave: (event) => event.pointerType === "mouse" && onPoint(null) });
  items.append(...tiles.map((tile) => tile.node));
  return {
    node: svg("g", { class: "shelf" }, key, approach, items, visit, lit),
    show(moves, round, buyerRound, isSlow) {
      showItems(moves, round);
      showVisit(moves, buyerRound, isSlow);
    },
    light: (item) => lit.replaceChildren(...(item === null ? [] : [outline(item, "lit", 2)])),
  };
}
