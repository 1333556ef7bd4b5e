// The lane vocabulary (see kernels/model/lanes/all-inl.h) on a CUDA warp: a lane is a thread.
// Blocks are one warp wide, and a warp never diverges around any of the collective calls here.

inline constexpr int kLanes = kMostLanes;
inline constexpr unsigned kWholeWarp = 0xFFFFFFFFU;

using Real = float;
using Int = int;
using Word = unsigned;
using Mask = bool;

PF_LANES Int lane_numbers() { return static_cast<int>(threadIdx.x); }
PF_LANES Mask lanes_below(int items) { return lane_numbers() < items; }
PF_LANES bool first_lane() { return threadIdx.x == 0; }
PF_LANES void sync_lanes() { __syncwarp(kWholeWarp); }

PF_LANES Real to_real(Int value) { return static_cast<float>(value); }
PF_LANES Real to_real(Word value) { return static_cast<float>(value); }
PF_LANES Int to_int(Real value) { return static_cast<int>(value); }

PF_LANES Mask both(Mask a, Mask b) { return a && b; }
PF_LANES Mask either(Mask a, Mask b) { return a || b; }
PF_LANES Mask differ(Mask a, Mask b) { return a != b; }
PF_LANES Real select(Mask mask, Real yes, Real no) { return mask ? yes : no; }
PF_LANES Real add_where(Mask mask, Real sum, Real value) { return mask ? sum + value : sum; }

PF_LANES Real min(Real a, Real b) { return fminf(a, b); }
PF_LANES Real max(Real a, Real b) { return fmaxf(a, b); }
PF_LANES Real abs(Real a) { return fabsf(a); }
PF_LANES Real floor(Real a) { return floorf(a); }
PF_LANES Real sqrt(Real a) { return sqrtf(a); }
PF_LANES Real log(Real a) { return logf(a); }
/// The fast division gives 0 past 2^126. A missing node's squared distance, 1e36, is below that.
PF_LANES Real approx_reciprocal(Real a) { return __fdividef(1, a); }
PF_LANES Real fast_quotient(Real a, Real b) { return __fdividef(a, b); }
PF_LANES Real approx_rsqrt(Real a) { return rsqrtf(a); }
PF_LANES Real power(Real base, Real exponent) {
  return exp2f(exponent * log2f(fmaxf(base, 1e-30F)));
}

/// `sincosf` would bring in a slow path for huge angles that uses local memory.
PF_LANES void sine_and_cosine(Real degrees, Real& sine, Real& cosine) {
  sincospif(degrees * (1.0F / 180), &sine, &cosine);
}

using Triple = Float3;

PF_LANES Triple to_triple(Float3 v) { return v; }
PF_LANES Float3 to_float3(Triple v) { return v; }
PF_LANES Triple operator+(Triple a, Triple b) { return {a.x + b.x, a.y + b.y, a.z + b.z}; }
PF_LANES Triple operator-(Triple a, Triple b) { return {a.x - b.x, a.y - b.y, a.z - b.z}; }
PF_LANES Triple operator*(float s, Triple a) { return {s * a.x, s * a.y, s * a.z}; }

PF_LANES bool any(Mask mask) { return __ballot_sync(kWholeWarp, mask) != 0; }
PF_LANES int count(Mask mask) { return __popc(__ballot_sync(kWholeWarp, mask)); }

/// A butterfly reduction: the order is fixed, and every lane ends with the same bits.
PF_LANES float reduce_sum(Real value) {
  for (int gap = kLanes / 2; gap > 0; gap /= 2) value += __shfl_xor_sync(kWholeWarp, value, gap);
  return value;
}

PF_LANES float reduce_max(Real value) {
  for (int gap = kLanes / 2; gap > 0; gap /= 2) {
    value = fmaxf(value, __shfl_xor_sync(kWholeWarp, value, gap));
  }
  return value;
}

template <class Value>
class EachLane {
 public:
  PF_LANES explicit EachLane(Value value) : value_(value) {}
  PF_LANES Value operator[](int lane) const { return __shfl_sync(kWholeWarp, value_, lane); }
  PF_LANES Value own() const { return value_; }

 private:
  Value value_;
};

// Scratch is shared memory. Consecutive floats, and triples too, fall in 32 different banks.

PF_LANES Real load(const float* from) { return from[lane_numbers()]; }
PF_LANES void store(float* to, Real value) { to[lane_numbers()] = value; }
PF_LANES void load_triples(const float* from, Real& x, Real& y, Real& z) {
  x = from[3 * lane_numbers()];
  y = from[3 * lane_numbers() + 1];
  z = from[3 * lane_numbers() + 2];
}

inline constexpr int kFloatsALoad = 4;

/// One read of shared memory does the work of four shuffles, and lets each group of `kGroup` lanes
/// take another point.
template <int kGroup>
class EachPoint {
 public:
  struct Point {
    Real x, y, z;
    int offset;

    PF_LANES void load_table(const float* table, Real (&values)[kFloatsALoad]) const {
      const float4 quad = __ldg(reinterpret_cast<const float4*>(table + offset));
      values[0] = quad.x;
      values[1] = quad.y;
      values[2] = quad.z;
      values[3] = quad.w;
    }
  };

  PF_LANES EachPoint(Real x, Real y, Real z, Int offset, float* scratch)
      : points_(reinterpret_cast<float4*>(scratch) + threadIdx.x / kGroup) {
    sync_lanes();  // The last points may still be being read.
    reinterpret_cast<float4*>(scratch)[threadIdx.x] = {x, y, z, __int_as_float(offset)};
    sync_lanes();
  }
  PF_LANES Point operator[](int lane) const {
    const float4 point = points_[lane];
    return {point.x, point.y, point.z,
            __float_as_int(point.w) + kFloatsALoad * (lane_numbers() % kGroup)};
  }

 private:
  const float4* points_;
};

// The rest is global memory. What a kernel reads there it never writes, so reads take the
// read-only path.

template <class Value>
PF_LANES Value load_table(const Value* from) {
  return __ldg(from + lane_numbers());
}
PF_LANES Real load_partial(const float* from, int items) {
  return lane_numbers() < items ? load_table(from) : 0;
}
/// The exception: it takes the ordinary path.
PF_LANES Real load_writable(const float* from, int items) {
  return lane_numbers() < items ? load(from) : 0;
}
PF_LANES void store_partial(float* to, int items, Real value) {
  if (lane_numbers() < items) store(to, value);
}

using Offsets = EachLane<Int>;

PF_LANES Real gather(const float* table, Offsets offsets) { return __ldg(table + offsets.own()); }
PF_LANES void gather_pairs(const float* table, Offsets offsets, Real& first, Real& second) {
  first = gather(table, offsets);
  second = gather(table + 1, offsets);
}
PF_LANES void gather_triples(const float* table, Offsets offsets, Real (&values)[3]) {
  for (int i = 0; i < 3; ++i) values[i] = gather(table + i, offsets);
}

inline constexpr bool kGathersQuads = true;
/// One 16-byte load for each lane. Those that are not `wanted` share one memory line.
PF_LANES void gather_quads(const float* table, Int indices, Mask wanted, Real& first, Real& second,
                           Real& third, Real& fourth) {
  const float4 quad = __ldg(reinterpret_cast<const float4*>(table) + (wanted ? indices : 0));
  first = quad.x;
  second = quad.y;
  third = quad.z;
  fourth = quad.w;
}

/// The GPU runs other warps during a cache miss, so nothing is prefetched.
PF_LANES void prefetch(const float* /*table*/, Offsets /*offsets*/, int /*lane*/, int /*floats*/) {}

using Block = uint4;

PF_LANES Block philox(const Draw& draw, std::uint32_t individual, Int gene) {
  return curand_Philox4x32_10(
      {static_cast<unsigned>(gene), individual, draw.number, draw.flight},
      {static_cast<unsigned>(draw.seed), static_cast<unsigned>(draw.seed >> 32)});
}

PF_LANES Int scaled_below(Word word, int bound) {
  return static_cast<int>(__umulhi(word, static_cast<unsigned>(bound)));
}
