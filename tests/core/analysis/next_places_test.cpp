#include "core/analysis/next_places.h"

#include <Eigen/Cholesky>

#include "core/analysis/sampling_design.h"
#include "core/base/parallel.h"
#include "core/io/reader.h"
#include "tests/support/simulated_site.h"

namespace bsps::test {
namespace {

/// Simple kriging of a site's cells with its true covariance.
class TrueKriging {
public:
    explicit TrueKriging(const SimulatedSite& site) : site_(site), before_(variances({})) {
        means_ = weights(site.samples).transpose() *
                 Eigen::Map<const Eigen::VectorXd>(site.scores.data(), site.scores.size());
    }

    /// What further samples take off the mean variance, and off the share that is expected to be misclassified.
    std::array<double, 2> gains(const std::vector<Point>& further) const {
        const Eigen::ArrayXd explained = (before_ - variances(further)).max(0);
        double misclassified = 0;
        for (Eigen::Index i = 0; i < explained.size(); ++i) {
            const double total = before_[i] + site_.nugget;
            const double score = (site_.limit_score - means_[i]) / std::sqrt(total);
            misclassified +=
                expected_misclassification(score, 0) - expected_misclassification(score, explained[i] / total);
        }
        return {explained.mean(), misclassified / explained.size()};
    }

private:
    Eigen::MatrixXd between(const std::vector<Point>& first, const std::vector<Point>& second) const {
        return Eigen::MatrixXd::NullaryExpr(first.size(), second.size(), [&](Eigen::Index i, Eigen::Index j) {
            return site_.correlation(first[i], second[j]);
        });
    }
    Eigen::MatrixXd weights(const std::vector<Point>& places) const {
        Eigen::MatrixXd among = between(places, places);
        among.diagonal().array() += site_.nugget;
        return among.llt().solve(between(places, cells_));
    }
    Eigen::ArrayXd variances(std::vector<Point> places) const {
        places.insert(places.end(), site_.samples.begin(), site_.samples.end());
        return 1 - (weights(places).array() * between(places, cells_).array()).colwise().sum().transpose();
    }

    const SimulatedSite& site_;
    std::vector<Point> cells_ = SimulatedSite::cells(10);
    Eigen::ArrayXd before_;
    Eigen::VectorXd means_;
};

TEST(NextPlaces, TheChanceOfTheWrongSideIsThatOfTwoNormalVariables) {
    // With nothing learnt it is the lesser tail. At the limit it is Sheppard's arccos(ρ) / π.
    EXPECT_NEAR(expected_misclassification(-1.3, 0), normal_cdf(-1.3), 1e-5);
    EXPECT_NEAR(expected_misclassification(0, 0.25), 1.0 / 3, 1e-9);
    // Owen's T(h, 1) is Φ(h) (1 − Φ(h)) / 2.
    EXPECT_NEAR(expected_misclassification(0.8, 0.5), normal_cdf(0.8) * normal_cdf(-0.8), 1e-4);
}

/// It runs 8 sites, or as many as BSPS_SITES says.
TEST(SimulatedSites, TenProposedPlacesBeatTenAtRandom) {
    const char* asked = std::getenv("BSPS_SITES");  // NOLINT(concurrency-mt-unsafe)
    const std::size_t sites = asked != nullptr ? std::stoul(asked) : 8;
    // By site: of the places for the error, for the limit, and at random.
    std::vector<std::array<Eigen::Array2d, 3>> gains(sites);
    parallel_each(sites, [&](std::size_t k) {
        const SimulatedSite site(k);
        const TrueKriging truth(site);
        const auto run = site.fit();
        for (const std::size_t for_limit : {0, 1}) {
            SamplingPlan plan{.count = 10};
            if (for_limit == 1) plan.threshold = site.from_score(site.limit_score);
            std::vector<Point> places;
            for (const NextPlaces::Proposal& own : find_next_places(*run, plan).places) {
                places.push_back({own.x - SimulatedSite::east, own.y - SimulatedSite::north, 0});
                EXPECT_TRUE(SimulatedSite::contains(places.back()));
            }
            EXPECT_EQ(distinct_places(places).size(), 10);
            gains[k].at(for_limit) = Eigen::Array2d(truth.gains(places).data());
        }
        Random random(k);
        const std::vector<Point> cells = SimulatedSite::cells(5);
        constexpr int tries = 12;
        gains[k][2].setZero();
        for (int attempt = 0; attempt < tries; ++attempt) {
            Rows chosen = random.permutation(cells.size());
            chosen.resize(10);
            gains[k][2] += Eigen::Array2d(truth.gains(select(cells, chosen)).data()) / tries;
        }
    });
    const auto sum_of = [&](std::size_t design, Eigen::Index measure) {
        double sum = 0;
        for (const auto& own : gains) sum += own.at(design)[measure];
        return sum / sites;
    };
    std::cout << "Variance: " << sum_of(0, 0) / sum_of(2, 0)
              << " times that at random. Misclassified share: " << sum_of(1, 1) << " for the limit, " << sum_of(0, 1)
              << " for the error, " << sum_of(2, 1) << " at random\n";
    // The ratio of one site varies by about 0.5.
    EXPECT_GT(sum_of(0, 0) / sum_of(2, 0), sites < 40 ? 2.0 : 2.3);
    EXPECT_GT(sum_of(1, 1), sum_of(0, 1));
    EXPECT_GT(sum_of(0, 1), sum_of(2, 1));
}

TEST(NextPlaces, KeepToAListWithinTheStudyAreaAndReachAGps) {
    const Scratch folder;
    folder.write("site.csv", SimulatedSite(0).csv());
    folder.must("bsps fit site.csv --response lead --crs EPSG:32632 --auto --out site.gpkg --boundary '" +
                SimulatedSite::settings().boundary + "'");
    // One lies in the building, and one beyond the fence.
    folder.write("tracks.csv", "x,y\n500010,5000010\n500150,5000100\n500290,5000190\n500400,5000100\n500050,5000150\n");
    const Scratch::Outcome outcome = folder.run("bsps next site.gpkg --count 4 --among tracks.csv --out next.csv");
    EXPECT_THAT(outcome.err, testing::AllOf(HasSubstr("were left out: 2"), HasSubstr("only 3 places")));
    const Table table = read_table(folder / "next.csv");
    EXPECT_THAT(table.names(), ElementsAre("rank", "x", "y", "gain", "predicted"));
    EXPECT_THAT(table.column("x").numbers, testing::UnorderedElementsAre(500010, 500290, 500050));
    EXPECT_TRUE(std::ranges::is_sorted(table.column("gain").numbers, std::greater()));
    for (const std::string format : {"gpx", "kml", "fgb", "gpkg", "geojson", "shp"}) {
        folder.must("bsps next site.gpkg --count 1 --among tracks.csv --out one." + format);
        folder.must(fmt::format("ogr2ogr -t_srs EPSG:32632 -lco GEOMETRY=AS_WKT {0}.csv one.{0} {1}", format,
                                format == "gpx" ? "waypoints" : ""));
        const Table back = read_table(folder / (format + ".csv"));
        EXPECT_NEAR(back.column(back.x_column).numbers.front(), table.column("x").numbers.front(), 0.01) << format;
    }
    EXPECT_THAT(folder.run("bsps next site.gpkg --count 1 --among tracks.csv --out tracks.csv --overwrite").err,
                HasSubstr("input"));
    EXPECT_THAT(folder.run("bsps next site.gpkg --count 2 --threshold 1e9 --out far.csv").err,
                HasSubstr("nowhere in doubt"));
}

}  // namespace
}  // namespace bsps::test
