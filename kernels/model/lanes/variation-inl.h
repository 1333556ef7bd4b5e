// Draws and breeds one individual, a gene to a lane. One Philox block serves one gene.

PF_LANES Real uniform_of(Word word) {
  return to_real(word >> kSpareBits) * kUniformStep + kUniformStep / 2;
}

/// A fifth and a sixth uniform number, from the bits that `uniform_of` leaves over in two words.
PF_LANES Real spare_uniform(Word high, Word low) {
  constexpr float kValues = 1 << kSpareBits;
  const Word mask((1U << kSpareBits) - 1);
  return (to_real(high & mask) * kValues + to_real(low & mask) + 0.5F) * (1 / (kValues * kValues));
}

PF_LANES Real amplitude_of(Word word) { return 2 * uniform_of(word) - 1; }

PF_LANES void draw_genes(const PackedSpace& space, const Draw& draw, std::uint32_t individual,
                         float* genes) {
  for (const Run run : Runs{space.genes}) {
    const Block words = philox(draw, individual, load_table(space.amplitudes + run.first));
    const float* waves = space.waves + run.first;
    const Real gene = load_table(space.middle + run.first) +
                      amplitude_of(words.x) * load_table(waves) +
                      amplitude_of(words.y) * load_table(waves + space.pitch) +
                      amplitude_of(words.z) * load_table(waves + 2 * space.pitch) +
                      amplitude_of(words.w) * load_table(waves + 3 * space.pitch);
    store_first(
        genes + run.first, run.end - run.first,
        clamp(gene, load_table(space.lower + run.first), load_table(space.upper + run.first)));
  }
}

PF_LANES Real genes_of(const float* parent, Run run) {
  return load_first(parent + run.first, run.end - run.first);
}

/// Deb and Agrawal 1995.
PF_LANES Real simulated_binary(const Variation& variation, const Block& words, Real first,
                               Real second) {
  const Real u = uniform_of(words.y);
  const float exponent = 1 / (variation.crossover_index + 1);
  const Real spread = power(2 * min(u, 1 - u), select(u <= 0.5F, Real(exponent), Real(-exponent)));
  const Mask exchanged = spare_uniform(words.x, words.y) < variation.exchange_rate;
  const Real half_gap = (first - second) * 0.5F;
  return second + half_gap + spread * select(exchanged, 0 - half_gap, half_gap);
}

/// Deb and Goyal 1996. The two halves of the distribution mirror each other.
PF_LANES Real mutated(const Variation& variation, Real u, Real gene, Real low, Real high) {
  const float exponent = variation.mutation_index + 1;
  const Mask down = u <= 0.5F;
  Real base = 2 * min(u, 1 - u);
  if (variation.repair == Repair::kClamp) {
    const Real behind = select(down, high - gene, gene - low) / max(high - low, kTiny);
    base = base + (1 - base) * power(behind, exponent);
  }
  const Real step = (high - low) * (1 - power(base, 1 / exponent));
  return select(down, gene - step, gene + step);
}

PF_LANES void breed_genes(const PackedSpace& space, const Variation& variation, const Draw& draw,
                          std::uint32_t individual, const Parents& parents, float* genes) {
  Crossover crossover = variation.crossover;
  Whole forced(-1);  // The gene that DE always takes from the mutant.
  if (variation.crossover_rate < 1 || crossover == Crossover::kDifferential) {
    const Block whole = philox(draw, individual, Whole(kWholeIndividual));
    if (!any(uniform_of(whole.x) < variation.crossover_rate)) crossover = Crossover::kNone;
    forced = scaled_below(whole.y, space.genes);
  }

  for (const Run run : Runs{space.genes}) {
    const Whole number = Whole(run.first) + lane_numbers();
    const Block words = philox(draw, individual, number);
    const Mask takes_part = uniform_of(words.x) < variation.gene_rate;
    Real gene = genes_of(parents.first, run);
    if (crossover == Crossover::kSimulated) {
      const Real crossed = simulated_binary(variation, words, gene, genes_of(parents.second, run));
      gene = select(takes_part, crossed, gene);
    } else if (crossover == Crossover::kDifferential) {
      const Real difference = genes_of(parents.third, run) - genes_of(parents.fourth, run);
      const Real mutant = genes_of(parents.second, run) + variation.scale * difference;
      gene = select(either(takes_part, number == forced), mutant, gene);
    }

    const Real low = load_table(space.lower + run.first);
    const Real high = load_table(space.upper + run.first);
    if (variation.repair == Repair::kClamp) gene = clamp(gene, low, high);
    const Mask mutates = both(run.live(), uniform_of(words.z) < variation.mutation_rate);
    if (any(mutates)) {
      gene = select(mutates, mutated(variation, uniform_of(words.w), gene, low, high), gene);
    }
    if (variation.repair == Repair::kRedraw) {
      const Real anew = low + (high - low) * spare_uniform(words.z, words.w);
      gene = select(either(gene < low, high < gene), anew, gene);
    }
    store_first(genes + run.first, run.end - run.first, clamp(gene, low, high));
  }
}
