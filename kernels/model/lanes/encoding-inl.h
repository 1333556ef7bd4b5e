// Turns a shape (see kernels/model/shapes.h) into genes.

/// Rotates `from` towards `towards` by as much of the way to `aim` as the limit allows, and returns
/// that angle in degrees.
PF_LANES Real steer(Real3& from, Real3& towards, Real3 aim, const AngleLimit& limit) {
  const Real forward = dot(aim, from);
  const Real across = dot(aim, towards);
  const Real along = select(forward * forward + across * across < kTiny, 1, forward);
  const Real distance = sqrt(along * along + across * across);
  const Real side = select(across < 0, Real(-1), Real(1));
  const Real angle = angle_of(abs(across), along) * (180 / kPi);
  const Mask reaches = angle < limit.degrees;
  rotate(from, towards, select(reaches, across / distance, side * limit.sine),
         select(reaches, along / distance, limit.cosine));
  return side * min(angle, limit.degrees);
}

/// The inverse of `place_navigation`. Each move aims from where the last one ended, so a point out
/// of reach does not shift the rest. That makes one long chain of operations, so an engine may give
/// each lane a path of its own: `paths` reads their points and writes their genes.
template <class Paths>
PF_LANES void navigate(const PackedSpace& space, const Paths& paths) {
  const PackedShapes& shapes = *space.shapes;
  Real3 ahead = broadcast(shapes.ahead);
  Real3 left = broadcast(shapes.left);
  Real3 up = broadcast(shapes.up);
  Real3 position{0, 0, 0};
  for (int gene = 0; gene < space.genes; gene += 3) {
    const Real3 aim = (paths.point(gene) - broadcast(shapes.start)) - position;
    const Real turn = steer(ahead, left, aim, shapes.turn);
    const Real climb = steer(ahead, up, aim, shapes.climb);
    const Real length = clamp(sqrt(squared(aim)), space.lower[0], space.upper[0]);
    position = position + length * ahead;
    paths.set_genes(gene, {length, climb, turn});
  }
}

/// For `navigate`: the same path in all lanes. `genes` may be `shape`.
struct OnePath {
  const float* shape;
  float* genes;

  PF_LANES Real3 point(int gene) const { return {shape[gene], shape[gene + 1], shape[gene + 2]}; }
  PF_LANES void set_genes(int gene, Real3 values) const {
    const Float3 triple{EachLane<Real>(values.x)[0], EachLane<Real>(values.y)[0],
                        EachLane<Real>(values.z)[0]};
    sync_lanes();
    PointList{genes + gene, 1}.set_one(0, triple);
  }
};

PF_LANES void encode_shape(const PackedSpace& space, const float* shape, float* genes) {
  if (space.shapes->navigation) return navigate(space, OnePath{shape, genes});
  for (const LaneChunk chunk : LaneChunks{space.genes}) {
    const int items = chunk.end - chunk.first;
    store_partial(genes + chunk.first, items, load_partial(shape + chunk.first, items));
  }
}
