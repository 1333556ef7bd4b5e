// A plan's data, unpacked, and which of its routes are picked. A checked mission is a plan of one
// route. Positions are in metres from the terrain's south-west node, and NaN is a gap in a line.
'use strict';

function unpackAll(series) {
  return Object.fromEntries(Object.entries(series).map(([name, one]) => [name, unpack(one)]));
}

/** The value at a fractional column and row of a grid that is stored row by row. */
function bilinear(values, columns, column, row) {
  const i = clamp(Math.floor(column), 0, columns - 2);
  const j = clamp(Math.floor(row), 0, values.length / columns - 2);
  const [u, v, at] = [column - i, row - j, j * columns + i];
  return (values[at] * (1 - u) + values[at + 1] * u) * (1 - v) +
    (values[at + columns] * (1 - u) + values[at + columns + 1] * u) * v;
}

class Ground {
  constructor(data) {
    Object.assign(this, data, { heights: unpack(data.heights) });
    this.width = (this.columns - 1) * this.cell_x;
    this.depth = (this.rows - 1) * this.cell_y;
    [this.lowest, this.highest] = extent(this.heights);
  }

  /** NaN off the map and where there is no data. */
  heightAt(x, y) {
    const [east, north] = [x - this.west, y - this.south];
    if (east < 0 || north < 0 || east > this.width || north > this.depth) return NaN;
    return bilinear(this.heights, this.columns, east / this.cell_x, north / this.cell_y);
  }

  /** The latitude and longitude of a position on a georeferenced map, with no jump at 180°. */
  degreesAt(x, y) {
    const side = Math.sqrt(this.latitudes.length);
    const column = (x - this.west) / this.width * (side - 1);
    const row = (y - this.south) / this.depth * (side - 1);
    return [this.latitudes, this.longitudes].map((lattice) => bilinear(lattice, side, column, row));
  }

  /** Latitude and longitude on a georeferenced map, or else the scenario's coordinates. */
  describe(x, y) {
    if (!this.latitudes) return [x, y].map((v, i) => formatMetres(v + this.origin[i])).join(', ');
    const [latitude, longitude] = this.degreesAt(x, y);
    return `${latitude.toFixed(4)}°, ${((longitude + 540) % 360 - 180).toFixed(4)}°`;
  }
}

class Route {
  constructor(data, flight) {
    Object.assign(this, data, { flight, path: unpackAll(data.path), under: unpackAll(data.under) });
    this.waypoints ??= []; // These three are of a mission that was checked.
    this.violations ??= [];
    this.former &&= new Route(this.former, flight); // What a repair was given.
    this.id = `${flight.number}/${this.index}`;
    this.points = Array.from(this.path.x, (x, i) => [x, this.path.y[i], this.path.z[i]]);
  }

  /** Where the last waypoint leaves it. What is drawn after that is the way of a jump. */
  get end() {
    return this.waypoints.findLast(({ at }) => at)?.at ?? this.points.at(-1);
  }

  /** Its own violations, or else those that a repair has mended. */
  get marked() {
    return this.verified && this.former ? this.former.violations : this.violations;
  }

  /** The position at a distance along the ground. */
  at(distance) {
    const distances = this.path.distance;
    const after = distances.findIndex((value, i) => i > 0 && value >= distance);
    if (after < 0) return this.points.at(-1);
    const fraction = (distance - distances[after - 1]) /
      (distances[after] - distances[after - 1] || 1);
    return this.points[after - 1].map((from, i) => from + fraction * (this.points[after][i] - from));
  }
}

function circleAbout([x, y], radius) {
  return indices(64).map((i) => i * Math.PI / 32)
    .map((angle) => [x + radius * Math.cos(angle), y + radius * Math.sin(angle)]);
}

/** A zone or a polygon, as a prism with `rings` or as a sphere. */
class Obstacle {
  constructor(data) {
    Object.assign(this, data, { floor: data.floor ?? -Infinity, top: data.top ?? Infinity });
    this.rings ??= [circleAbout(this.center, this.radius)];
    this.box = [0, 1].map((axis) => extent(this.rings[0].map((point) => point[axis])));
    const standsOnGround = this.floor === -Infinity;
    this.kind = !this.radius && standsOnGround && this.top < Infinity ? 'building' : 'zone';
    /** A zone above the ground may be split into steps, whose outlines are not drawn. */
    this.style = standsOnGround ? this.kind : `${this.kind} overhead`;
  }

  /** The heights that it fills over a point of the ground, or null. */
  spanAt(x, y) {
    const [[west, east], [south, north]] = this.box;
    if (x < west || x > east || y < south || y > north) return null;
    if (this.shape === 'sphere') {
      const [cx, cy, cz] = this.center;
      const half = Math.sqrt(this.radius ** 2 - (x - cx) ** 2 - (y - cy) ** 2);
      return half > 0 ? [cz - half, cz + half] : null;
    }
    let inside = false;
    for (const ring of this.rings) {
      ring.forEach(([ax, ay], i) => {
        const [bx, by] = ring.at(i - 1);
        if (ay > y !== by > y && x < ax + (y - ay) / (by - ay) * (bx - ax)) inside = !inside;
      });
    }
    return inside ? [this.floor, this.top] : null;
  }
}

/** What the map and the profile call a stop. `index` counts from 0. */
function stopLabel({ hold, lands }, index) {
  const actions = [lands ? 'land' : '', hold > 0 ? `${formatNumber(hold)} s` : ''].filter(Boolean);
  return actions.length > 0 ? `${index + 1}: ${actions.join(', ')}` : `${index + 1}`;
}

class Plan {
  constructor(data) {
    Object.assign(this, data);
    this.ground = new Ground(data.ground);
    this.obstacles = data.obstacles.map((obstacle) => new Obstacle(obstacle));
    this.flights.forEach((flight, i) => {
      flight.colour = PALETTE[i % PALETTE.length];
      flight.routes = flight.routes.map((route) => new Route(route, flight));
      flight.picked = Plan.routeAs(flight, 'chosen') ?? Plan.routeAs(flight, 'knee');
    });
    /** The route that every view shows. Each other flight keeps its own `picked`. */
    this.route = this.flights[0].picked;
    this.listeners = [];
  }

  static routeAs(flight, role) {
    return flight.routes.find((route) => route.roles.includes(role));
  }

  nameOf(route) {
    if (route.name) return route.name;
    return this.flight_count > 1
      ? `Flight ${route.flight.number}, route ${route.index}`
      : `Route ${route.index}`;
  }

  pick(route) {
    this.route = route.flight.picked = route;
    for (const listener of this.listeners) listener(route);
  }

  /** Calls `listener` with the picked route, now and after every pick. */
  follow(listener) {
    this.listeners.push(listener);
    listener(this.route);
  }
}
