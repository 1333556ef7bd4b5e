// Philox4x32-10 (Salmon, Moraes, Dror and Shaw 2011) with a counter in each lane. Random123 and
// cuRAND have it for one counter at a time only; the tests hold this to the same bits.

struct Block {
  Word x, y, z, w;
};

struct Product {
  Word high, low;
};

PF_LANES Product wide_product(Word a, std::uint32_t b) {
#if HWY_TARGET == HWY_SCALAR
  const std::uint64_t product = std::uint64_t{hn::GetLane(a.raw)} * b;
  return {static_cast<std::uint32_t>(product >> 32), static_cast<std::uint32_t>(product)};
#else
  const Words words;
  const auto even = hn::BitCast(words, hn::MulEven(a.raw, Word(b).raw));
  const auto odd = hn::BitCast(words, hn::MulEven(hn::DupOdd(a.raw), Word(b).raw));
  return {hn::OddEven(odd, hn::DupOdd(even)), hn::OddEven(hn::DupEven(odd), even)};
#endif
}

PF_LANES Block philox(const Draw& draw, std::uint32_t individual, Whole genes) {
  Block block{hn::BitCast(Words(), genes.raw), individual, draw.number, draw.flight};
  auto low_key = static_cast<std::uint32_t>(draw.seed);
  auto high_key = static_cast<std::uint32_t>(draw.seed >> 32);
  for (int round = 0; round < 10; ++round) {
    const Product first = wide_product(block.x, 0xD2511F53);
    const Product second = wide_product(block.z, 0xCD9E8D57);
    block = {second.high ^ (block.y ^ low_key), second.low, first.high ^ (block.w ^ high_key),
             first.low};
    low_key += 0x9E3779B9;
    high_key += 0xBB67AE85;
  }
  return block;
}

PF_LANES Whole scaled_below(Word word, int bound) {
  return hn::BitCast(Ints(), wide_product(word, bound).high.raw);
}
