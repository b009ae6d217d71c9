// What the inspector's pictures all say of an edge, which they know by its row.

const UNDECIDED_COLOUR = "#b4b8c2";

export const buyerOf = ({ graph }, row) => graph.types[graph.edges[row].type].name;
export const itemOf = ({ graph }, row) => graph.items[graph.edges[row].item].name;
export const edgeName = (data, row) => `${buyerOf(data, row)} – ${itemOf(data, row)}`;

export const winnerColour = (data, winner) => data.policies[data.pair[winner]]?.colour ?? UNDECIDED_COLOUR;

export const inDecimals = (share, places = 3) => (share === null ? "–" : share.toFixed(places));
