// The rules of the game, as in ../rules.py. The server replays every game and does the scoring.
// A position is { round, shelf, refused }, with each item's [copies, probes] on the shelf.
// A move is an item's number, or null to send the buyer away.

export const buyerAt = (table, at) => table.types[table.buyers[at.round - 1]];
export const isOver = (table, at) => at.round > table.buyers.length;

function offersAt(table, at) {
  if (isOver(table, at) || at.refused.length === buyerAt(table, at).patience) return [];
  return Object.keys(buyerAt(table, at).edges)
    .map(Number)
    .filter((u) => at.shelf[u][0] && !at.refused.includes(u));
}

// An item that is out of probes loses every copy.
const afterProbe = ([copies, probes], sold) =>
  probes === 1 || copies <= sold ? [0, 0] : [copies - sold, probes && probes - 1];

// `answered` is the same buyer's position once they have answered, and `at` is where the next move is made.
export function afterMove(table, game, move) {
  const { round, refused } = game.at;
  const shelf = [...game.at.shelf];
  const sold = table.accepted[round - 1].includes(move);
  if (move !== null) shelf[move] = afterProbe(shelf[move], sold);
  const answered = { round, shelf, refused: sold || move === null ? refused : [...refused, move] };
  const price = sold ? buyerAt(table, game.at).edges[move].w : 0;
  return {
    at: nextChoice(table, sold || move === null ? { round: round + 1, shelf, refused: [] } : answered),
    answered,
    moves: [...game.moves, move],
    sales: sold ? [...game.sales, { round, item: move, price }] : game.sales,
    reward: game.reward + price,
  };
}

// A buyer who can be offered nothing passes by.
function nextChoice(table, at) {
  while (!isOver(table, at) && !offersAt(table, at).length)
    at = { round: at.round + 1, shelf: at.shelf, refused: [] };
  return at;
}

export const isLegal = (table, at, move) =>
  !isOver(table, at) && (move === null || offersAt(table, at).includes(move));

// The game after the moves that a browser has kept, as far as they are legal.
export function gameAfter(table, moves) {
  let game = {
    at: nextChoice(table, { round: 1, shelf: table.shelf, refused: [] }),
    moves: [],
    sales: [],
    reward: 0,
  };
  for (const move of moves) {
    if (!isLegal(table, game.at, move)) break;
    game = afterMove(table, game, move);
  }
  return game;
}
