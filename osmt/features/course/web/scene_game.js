// The game for one. Its part keeps each deal's game, by seed: { moves, skill }, with a skill once it is reviewed.

import { html } from "../../../shell/web/dom.js";
import { reviewOf } from "../../game/web/review.js";
import { Stall } from "../../game/web/stall.js";
import { reviewFrom } from "./review_book.js";
import "../../../shell/web/base.css";
import "../../game/web/game.css";
import "../../game/web/review.css";
import "./game.css";

const button = (label, kind, onclick) => html("button", { type: "button", class: kind, onclick }, label);

// Over plain http there is no clipboard, and the selected link is there to be copied by hand.
function shareButton(link) {
  const field = html("input", { readonly: "", hidden: "", value: link, "aria-label": "A link to this game" });
  const share = button("Share", "", async () => {
    field.hidden = false;
    field.select();
    await navigator.clipboard?.writeText(link).then(
      () => {
        share.textContent = "Copied";
      },
      () => {},
    );
  });
  return [field, share];
}

export function draw(root, { table: common, deals }, { signal, kept, place, go, linkTo, loadReview, inApp }) {
  const [seed, differences] = deals.find(([other]) => other === place.deal) ?? deals[0];
  const table = { ...common, ...differences };
  const games = () => kept.get().games ?? {};
  const keep = (changes) => kept.set({ games: { ...games(), [seed]: { ...games()[seed], ...changes } } });
  const node = root.appendChild(html("div", { class: "osmt game" }));
  const actions = (...more) =>
    html("div", { class: "offers" }, shareButton(linkTo({ ...place, deal: seed })), more);

  function playAgain() {
    const fresh = deals.find(([other]) => other !== seed && !games()[other]);
    if (!fresh) kept.set({ games: {} });
    go({ ...place, deal: (fresh ?? deals.find(([other]) => other !== seed))[0] });
  }

  async function openReview(asker) {
    asker?.replaceChildren("Working it out…");
    const book = await loadReview().catch(() => null);
    if (!book) return asker?.replaceChildren("It did not load. Try again");
    if (signal.aborted) return;
    const review = reviewFrom(book, table, seed, games()[seed]?.moves ?? []);
    keep({ skill: review.par - review.cost });
    const skills = Object.values(games())
      .map((game) => game.skill)
      .filter(Number.isFinite);
    node.replaceChildren(
      reviewOf(table, review, skills, actions(button("Play again", "primary", playAgain))),
    );
    if (asker) node.querySelector("h1").focus({ preventScroll: true });
  }

  const stall = new Stall(table, games()[seed]?.moves ?? [], {
    title: "Be the seller",
    extra: actions(inApp && html("a", { href: inApp, target: "_blank" }, "Play with a class")),
    onMove: (moves) => keep({ moves }),
    closing: () => button("How well did I play?", "primary", (event) => openReview(event.currentTarget)),
  });
  signal.addEventListener("abort", () => stall.stop());
  if (place.deal !== null && place.deal !== seed)
    node.append(
      html("p", { role: "status" }, `This site does not have game ${place.deal}, so here is another.`),
    );
  node.append(stall.node);
  if (games()[seed]?.skill !== undefined) openReview();
}
