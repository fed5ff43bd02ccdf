#pragma once

#include <array>
#include <functional>
#include <memory>

#include "core/base/aligned.h"
#include "core/base/random.h"
#include "core/inference/problem.h"

namespace bsps {

/// Shares one chain's sweeps among threads. The sites of a level do not depend on each other, so each large level is
/// cut into parts that run at once. The cuts depend on the problem alone, so the number of threads changes no result.
class Parts {
public:
    /// Two chains then have work for sixteen cores.
    static constexpr std::size_t most = 8;
    enum Kind : std::uint8_t { coarse, fine };
    /// Calls that run at once have different values of `part`.
    using Work = std::function<void(std::size_t part, std::size_t begin, std::size_t end)>;

    explicit Parts(const Problem& problem);

    /// A call starts once all earlier levels before `begin` are done. It may span several levels.
    void forward(Kind kind, const Work& work) const;
    /// Likewise from the last level.
    void backward(Kind kind, const Work& work) const;
    /// Each call's rows start at a multiple of `row_block`.
    void rows(const Work& work) const;
    /// For light work on each entry of an array. Each call starts at a multiple of `widest_vector`.
    static void along(std::size_t size, const Work& work);
    /// One for each part, seeded from `random`.
    static std::vector<Random> streams(Random& random);
    bool is_cut() const { return !writers_.empty(); }

    static constexpr std::size_t row_block = 256;  // small enough to stay in the first-level cache between kernels

private:
    friend class Tally;

    /// Consecutive sites or rows, in `count` parts whose lengths are multiples of `unit`.
    struct Stretch {
        std::size_t begin = 0;
        std::size_t end = 0;
        std::size_t count = 1;
        std::size_t unit = widest_vector;

        void run(const Work& work, bool at_once) const;
    };
    void find_writers(const Problem& problem);

    std::array<std::vector<Stretch>, 2> stretches_;
    Stretch rows_;
    /// For each run of sites, one bit for each part that has a neighbour, a parent or a row there.
    std::vector<std::uint8_t> writers_;
};

/// Sums by site, to which all parts add at once. Each adds to a copy of its own, and `gather` adds those up in a fixed
/// order. A part is a compact region, so it touches little of its copy, and the rest takes no memory.
class Tally {
public:
    Tally(const Parts& parts, std::size_t sites, std::size_t width);

    /// Where a part adds.
    float* of(std::size_t part) { return part == 0 ? total_.data() : copies_[part].get(); }
    /// Brings into `total` all that was added at these sites, once no part adds to them any more.
    void gather(std::size_t begin, std::size_t end);
    Floats& total() { return total_; }

private:
    const Parts& parts_;
    std::size_t width_;
    Floats total_;
    std::array<std::shared_ptr<float>, Parts::most> copies_;
};

}  // namespace bsps
