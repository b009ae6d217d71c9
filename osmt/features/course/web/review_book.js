// A finished game's review, put together from the verdicts that games.py has written down.

import { gameAfter } from "../../game/web/rules.js";

const MISTAKES_SHOWN = 3;

function keyOf(table, { round, shelf, refused }, move) {
  return JSON.stringify([round, table.buyers[round - 1], shelf, refused, move]).replaceAll("null", "");
}

export function reviewFrom(book, table, seed, moves) {
  const mistakes = moves.flatMap((move, count) => {
    const position = gameAfter(table, moves.slice(0, count)).at;
    const at = { ...position, refused: [...position.refused].sort((a, b) => a - b) };
    const verdict = book.mistakes[keyOf(table, at, move)];
    if (!verdict) return [];
    const [cost, best, ...said] = verdict;
    const [reason, bestText, moveText] = said.map((number) => book.sentences[number]);
    return [{ at, move, best, cost, moveText, bestText, reason }];
  });
  const { reward } = gameAfter(table, moves);
  const cost = mistakes.reduce((sum, mistake) => sum + mistake.cost, 0);
  return {
    reward,
    par: book.par,
    cost,
    luck: reward - book.par + cost,
    moves: moves.length,
    bestMoves: moves.length - mistakes.length,
    mistakes: mistakes.sort((a, b) => b.cost - a.cost).slice(0, MISTAKES_SHOWN),
    foresight: book.foresight[seed],
    rivals: book.rivals[seed],
  };
}
