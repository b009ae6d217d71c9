// A place in the course is { lesson, part, route, deal, embed }, as its address has it.

// What the address asks for, as far as the course has it. Null where it names no lesson.
export function placeIn(outline, query) {
  const whole = (key) => (/^\d{1,16}$/.test(query.get(key)) ? Number(query.get(key)) : null);
  const lesson = query.get("lesson");
  if (!Object.keys(outline.lessons).includes(lesson)) return null;
  const part = Math.min(whole("part") || 1, outline.lessons[lesson].scenes.length);
  return {
    lesson,
    part,
    route: query.get("route") === "short" ? "short" : "",
    deal: whole("deal"),
    embed: query.get("embed") === "1",
  };
}

export function queryOf({ lesson, part, route, deal, embed }) {
  const entries = Object.entries({ lesson, part, route: route || null, deal, embed: embed ? 1 : null });
  return `?${new URLSearchParams(entries.filter(([, value]) => value !== null))}`;
}

// Every stop of a route, as a place.
export const placesOn = (outline, name) =>
  outline.routes[name].stops.map(([lesson, part]) => ({
    lesson,
    part,
    route: name === "short" ? name : "",
    deal: null,
    embed: false,
  }));

// The route that a place is on, its places, and which of them this is.
export function routeAt(outline, { lesson, part, route }) {
  for (const name of [route, "class", "further"].filter((name) => outline.routes[name])) {
    const places = placesOn(outline, name);
    const here = places.findIndex((place) => place.lesson === lesson && place.part === part);
    if (here >= 0) return { name, places, here };
  }
}
