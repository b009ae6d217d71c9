// The pictures of the game, drawn on a 64 × 64 square so that they look the same on every device.

import { svg } from "../../../shell/web/dom.js";

const HUES = ["#5b8def", "#b072d8", "#f0954a", "#3fae96", "#e56b8c", "#8fae3f", "#4db3d4", "#c9975b"];
const SKINS = ["#e3ae80", "#f2c7a0", "#c68d5e", "#f7d9bf", "#a8714a"];
const INK = "#33293a";

const patch = (d, colour) => svg("path", { d, fill: colour });
const stroke = (d, colour, width = 2.5) =>
  svg("path", {
    d,
    fill: "none",
    stroke: colour,
    "stroke-width": width,
    "stroke-linecap": "round",
    "stroke-linejoin": "round",
  });
const disc = (cx, cy, r, colour) => svg("circle", { cx, cy, r, fill: colour });
const slab = (x, y, width, height, rx, colour) => svg("rect", { x, y, width, height, rx, fill: colour });
const picture = (kind, ...shapes) =>
  svg("svg", { class: kind, viewBox: "0 0 64 64", "aria-hidden": "true" }, ...shapes);

const teapot = (colour, shade) => [
  stroke("M47 35c14-5 15 17-1 18", shade, 4),
  patch("M18 52C7 50 10 38 2 32l7-2c4 4 4 10 10 10z", shade),
  patch("M22 62c-12-10-10-33 10-33s22 23 10 33z", colour),
  patch("M22 31c2-9 18-9 20 0z", shade),
  disc(32, 22, 3, shade),
  disc(25, 45, 2.2, "#fff"),
  disc(32, 48, 2.2, "#fff"),
  disc(39, 45, 2.2, "#fff"),
];
const book = () => [
  slab(13, 12, 38, 50, 3, "#c9504f"),
  slab(13, 12, 7, 50, 3, "#9c3838"),
  slab(25, 22, 21, 12, 2, "#f8e7c0"),
  stroke("M28 42h15M31 48h9", "#f8e7c0", 2),
];

// An item with one of these words in its name gets that picture. Any other is a parcel.
const WARES = new Map(
  Object.entries({
    painting: () => [
      slab(4, 14, 56, 48, 3, "#d9a132"),
      slab(8, 18, 48, 40, 1, "#a9741a"),
      slab(10, 20, 44, 36, 0, "#bfe4f5"),
      disc(43, 30, 5, "#ffd257"),
      patch("M10 56V46l13-16 19 26z", "#4a8f78"),
      patch("M22 56l19-15 13 8v7z", "#7dbd6e"),
    ],
    clock: () => [
      patch("M4 58c12 0 7-44 28-44s16 44 28 44z", "#a5643a"),
      slab(2, 56, 60, 6, 2, "#7c4726"),
      disc(32, 35, 15, "#e8b84a"),
      disc(32, 35, 12.5, "#fffaf0"),
      stroke("M32 27v8l6 4", INK),
    ],
    radio: () => [
      stroke("M16 28L44 11", "#8d93a3", 2),
      disc(44, 11, 2.2, "#8d93a3"),
      slab(4, 27, 56, 35, 7, "#de5f52"),
      disc(21, 44.5, 12, "#fbe9c9"),
      stroke("M14 39.5h14M12 44.5h18M14 49.5h14", "#b98f5e", 2),
      slab(37, 34, 18, 8, 2, "#fbe9c9"),
      disc(41, 52, 3.5, "#7e2d27"),
      disc(51, 52, 3.5, "#7e2d27"),
    ],
    lamp: () => [
      slab(30, 32, 4, 12, 0, "#b98a2e"),
      patch("M25 62c-9-9-3-21 7-21s16 12 7 21z", "#3f9e8f"),
      patch("M21 8h22l10 27H11z", "#ffd257"),
      patch("M12.5 31h39l1.5 4H11z", "#eba93a"),
      stroke("M44 36v8", "#b98a2e", 1.5),
    ],
    teapot: () => teapot("#5b8def", "#3f68c4"),
    kettle: () => [
      stroke("M20 34c-2-24 28-24 26 0", "#8a5a3a", 4),
      patch("M16 52L3 33l6-2 11 11z", "#8590a3"),
      patch("M12 62c0-22 8-33 21-33s21 11 21 33z", "#aab4c4"),
      disc(33, 27, 3, "#8a5a3a"),
      slab(11, 57, 44, 5, 2, "#8590a3"),
    ],
    novel: book,
    book,
    scarf: () => [
      slab(34, 20, 13, 36, 2, "#c4486f"),
      slab(20, 22, 13, 34, 2, "#e56b8c"),
      slab(11, 12, 42, 16, 8, "#e56b8c"),
      stroke("M21 42h11M21 48h11M35 44h11", "#fbe9c9"),
      stroke("M22 57v4M26.5 57v4M31 57v4M36 57v4M40.5 57v4M45 57v4", "#e56b8c", 2),
    ],
    plant: () => [
      patch("M32 44C20 30 24 14 32 6c8 8 12 24 0 38z", "#4a9f62"),
      patch("M32 44C18 44 9 34 8 22c12 1 22 9 24 22zM32 44c14 0 23-10 24-22-12 1-22 9-24 22z", "#7dbd6e"),
      patch("M20 46h24l-4 16H24z", "#cf7446"),
      slab(18, 42, 28, 6, 2, "#b25c32"),
    ],
    croissant: () => [
      patch(
        "M3 54c-1-11 5-19 13-22l8 17c-8-1-14 2-21 5zM61 54c1-11-5-19-13-22l-8 17c8-1 14 2 21 5z",
        "#cf8a3a",
      ),
      patch("M12 33c4-7 10-10 14-10l3 27-8 1zM52 33c-4-7-10-10-14-10l-3 27 8 1z", "#e2a24c"),
      patch("M22 23c5-5 15-5 20 0l-5 28H27z", "#f0bd68"),
    ],
    sandwich: () => [
      slab(6, 48, 52, 11, 5, "#e2a24c"),
      slab(5, 43, 54, 6, 3, "#de5f52"),
      patch("M7 41h50L38 53z", "#ffd257"),
      stroke("M6 39c6 5 8-3 13 0s8 3 13 0 8-3 13 0 8 3 13 0", "#5aa852", 5),
      patch("M6 37c0-22 52-22 52 0z", "#f0bd68"),
      stroke("M21 29l3-2M31 27h3M41 28l3 2", "#fbe9c9", 2),
    ],
    cake: () => [
      slab(9, 32, 46, 25, 3, "#8a5a3a"),
      slab(9, 44, 46, 4, 0, "#fbe9c9"),
      patch("M8 37c0-14 48-14 48 0-4 6-8 0-12 2s-8-2-12 0-8-2-12 0-8 4-12-2z", "#f39ab4"),
      disc(32, 22, 5, "#de3b4b"),
      stroke("M32 18c0-4 2-6 5-7", "#4a9f62", 2),
      slab(3, 57, 58, 4, 2, "#aab4c4"),
    ],
    seat: () => [
      slab(16, 8, 32, 36, 8, "#5b8def"),
      slab(23, 11, 18, 9, 3, "#fbe9c9"),
      slab(12, 40, 40, 12, 5, "#3f68c4"),
      stroke("M9 34v14M55 34v14M20 53v8M44 53v8", "#8590a3", 4),
    ],
    violin: () => [
      patch("M32 22c13 0 12 11 7 16 10 8 8 24-7 24s-17-16-7-24c-5-5-6-16 7-16z", "#c0692f"),
      slab(30, 6, 4, 36, 1, "#5d3a22"),
      disc(32, 5, 3.5, "#8a4a20"),
      stroke("M25 44v7M39 44v7M29 49h6", "#5d3a22", 2),
    ],
    taxi: () => [
      slab(27, 22, 10, 6, 1, "#eba93a"),
      patch("M12 42l7-15h26l7 15z", "#ffd257"),
      patch("M18 41l4-10h20l4 10z", "#bfe4f5"),
      slab(3, 40, 58, 16, 5, "#ffd257"),
      disc(17, 56, 6, "#565b6b"),
      disc(47, 56, 6, "#565b6b"),
    ],
  }),
);

const parcel = (colour) => [
  stroke("M32 27C14 26 20 8 32 27c12-19 18-1 0 0", "#f3c556", 3),
  slab(12, 34, 40, 28, 2, colour),
  slab(9, 27, 46, 10, 2, colour),
  slab(12, 37, 40, 3, 0, "#0002"),
  slab(29, 27, 6, 35, 0, "#f3c556"),
];

export function warePicture(table, u) {
  const known = table.items[u]
    .toLowerCase()
    .split(/[^a-z]+/)
    .find((word) => WARES.has(word));
  return picture("ware", known ? WARES.get(known)() : parcel(HUES[u % HUES.length]));
}

const HATS = [
  (colour) => [
    patch("M17 25c0-21 30-21 30 0z", colour),
    slab(16, 20, 32, 6, 3, "#ffffffcc"),
    disc(32, 7, 3.5, colour),
  ],
  (colour) => [
    slab(20, 2, 24, 19, 2, "#565073"),
    slab(20, 14, 24, 4, 0, colour),
    slab(12, 18, 40, 4, 2, "#565073"),
  ],
  (colour) => [
    patch("M19 21c0-17 26-17 26 0z", "#f0d48a"),
    slab(19, 16, 26, 4, 0, colour),
    patch("M6 24c8-7 44-7 52 0z", "#e2bd5f"),
  ],
  (colour) => [patch("M17 23c-2-17 28-19 31-3z", colour), patch("M17 23c8-5 28-7 38 0z", "#565073")],
  () => [
    disc(32, 10, 6, "#8a4a2b"),
    patch("M16 31c-3-25 35-25 32 0-3-7-9-9-16-11-7 2-13 4-16 11z", "#8a4a2b"),
  ],
];
const MOUTHS = {
  waiting: () => stroke("M28 38q4 2.5 8 0", INK, 1.8),
  glad: () => patch("M25.5 35.5h13c0 9-13 9-13 0z", "#8c2f39"),
  sorry: () => stroke("M28 39.5q4-3 8 0", INK, 1.8),
};

// The hat and the coat tell the type. Each round's buyer is another `person` of it.
export function facePicture(v, mood = "waiting", person = 0) {
  const colour = HUES[v % HUES.length];
  const eyes =
    mood === "glad"
      ? stroke("M24 31q2.5-4 5 0M35 31q2.5-4 5 0", INK, 1.8)
      : [disc(26.5, 30, 1.8, INK), disc(37.5, 30, 1.8, INK)];
  return picture(
    "face",
    patch("M9 64c0-26 46-26 46 0z", colour),
    disc(32, 31, 15, SKINS[person % SKINS.length]),
    disc(22.5, 35, 2.6, "#e5534b33"),
    disc(41.5, 35, 2.6, "#e5534b33"),
    eyes,
    MOUTHS[mood](),
    HATS[v % HATS.length](colour),
  );
}
