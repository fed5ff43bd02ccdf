#include "core/base/checks.h"

#include <Eigen/Cholesky>

#include "core/base/archive.h"
#include "core/inference/vb/ascent.h"
#include "tests/support/support.h"

namespace bsps::test {
namespace {

TEST(Checks, AFailedFactorisationOrInvariantNamesItself) {
    const auto fault = [](double corner) {
        const Eigen::Matrix2d matrix{{1, 2}, {2, corner}};
        return refusal([&] { checked(matrix.llt(), "the example"); });
    };
    EXPECT_EQ(fault(5), "");
    EXPECT_THAT(fault(3), HasSubstr("the example"));
    EXPECT_THAT(fault(missing), HasSubstr("the example"));
    EXPECT_THAT([] { require(false); }, testing::ThrowsMessage<std::logic_error>(HasSubstr("checks_test.cpp")));
}

TEST(Checks, TheOptimiserSaysHowItEnded) {
    const auto ending = [](double start, std::size_t iterations) {
        Floats point(widest_vector, start);
        const Objective hill = [](const Floats& at, Floats& gradient) {
            gradient.assign(at.size(), 0);
            gradient[0] = -std::tanh(at[0]);
            return -std::log(std::cosh(at[0]));
        };
        return ascend(hill, point, iterations, 1e-4).status;
    };
    EXPECT_EQ(ending(1, 50), Ascent::Status::converged);
    EXPECT_EQ(ending(20, 1), Ascent::Status::out_of_iterations);
    EXPECT_EQ(ending(missing, 50), Ascent::Status::not_finite);
}

class PartsInMemory final : public PartStore {
public:
    std::size_t put(std::span<const std::byte> bytes) override {
        std::string& part = parts_.emplace_back(bytes.size(), '\0');
        std::memcpy(part.data(), bytes.data(), bytes.size());
        return parts_.size() - 1;
    }
    std::string get(std::size_t part) override { return parts_.at(part); }

private:
    std::vector<std::string> parts_;
};

TEST(Checks, OnlyAWholeNumberIsReadAsACount) {
    PartsInMemory parts;
    std::size_t count = 0;
    const auto load = [&](const std::string& number) {
        Archive::load(R"({"shared": {}, "root": {"count": )" + number + "}}", parts,
                      [&](Archive& archive) { archive("count", count); });
    };
    load("7");
    EXPECT_EQ(count, 7);
    for (const char* number : {"-1", "0.5", "1e300", "true"})
        EXPECT_THAT(refusal([&] { load(number); }), HasSubstr("malformed")) << number;
}

TEST(Checks, AnArrayIsNotReadAsEntriesOfAnotherSize) {
    PartsInMemory parts;
    std::vector<double> saved{1, 2, 3};
    const std::string manifest = Archive::save(parts, [&](Archive& archive) { archive("values", saved); });
    std::vector<double> same;
    Archive::load(manifest, parts, [&](Archive& archive) { archive("values", same); });
    EXPECT_EQ(same, saved);
    std::vector<float> other;
    EXPECT_NE(refusal([&] { Archive::load(manifest, parts, [&](Archive& archive) { archive("values", other); }); }),
              "");
}

}  // namespace
}  // namespace bsps::test
