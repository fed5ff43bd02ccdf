#include "core/analysis/dated_mean.h"

#include "core/analysis/dated_draws.h"
#include "core/analysis/error_model.h"

namespace bsps {
namespace {

using enum FieldCovariance::Parameter;

std::vector<Point> anchors_among(const std::vector<Point>& places) {
    const std::vector<Point> anchors = distinct_places(places);
    return select(anchors, select(z_curve_order(anchors), spread_indices(anchors.size(), DatedMean::most_members)));
}

}  // namespace

struct DatedMean::State {
    Random random;
    std::vector<Point> anchors;
    PointIndex index;
    Eigen::ArrayXXf lasting;
    Eigen::ArrayXXf of_date;
    Eigen::ArrayXXf of_site;
    double last_date = -infinity;
    double weights = 0;
    DrawnSum sum{Eigen::ArrayXf::Zero(joint_draws)};

    State(const Run& run, const std::vector<Point>& places)
        : random(run.settings.engine.seed, Stream::prediction, 4),
          anchors(anchors_among(places)),
          index(anchors),
          lasting(standardised_errors(lasting_field(run), anchors, random)),
          of_date(Eigen::ArrayXXf::Zero(joint_draws, anchors.size())),
          of_site(of_date) {}
};

DatedMean::DatedMean(const Run& run, const std::vector<Point>& places)
    : run_(run), state_(std::make_unique<State>(run, places)) {}

DatedMean::~DatedMean() = default;

std::pair<double, double> DatedMean::add(double date, const std::vector<Member>& members, std::size_t total,
                                         double centre, double weight) {
    State& s = *state_;
    const double gap = date - std::exchange(s.last_date, date);
    carry_over(s.of_date, gap, error_memory(run_, date),
               standardised_errors(field_of_date(run_, date), s.anchors, s.random));
    carry_over(s.of_site, gap, run_.date_model->between.covariance[site_memory],
               normal_draws(joint_draws, s.of_site.cols(), s.random));

    // What is independent averages out over all the places, and not only over the members.
    const double thinning = static_cast<double>(members.size()) / total;
    DrawnSum mean{Eigen::ArrayXf::Zero(joint_draws), centre};
    for (const Member& member : members) {
        const std::uint32_t anchor = s.index.closest(member.place).first;
        const Eigen::ArrayXf own = joint_normals(s.random);
        const ErrorDraws draws{s.lasting.col(anchor), s.of_date.col(anchor), s.of_site.col(anchor), own};
        add_response_draws(run_.posterior->model, member.on_field, draws, thinning, mean.draws);
        mean.counting_variance += counting_variance(run_, member.prediction) / members.size() / total;
    }
    mean.draws /= static_cast<float>(members.size());
    s.sum.draws += static_cast<float>(weight) * mean.draws;
    s.sum.mean += weight * centre;
    s.sum.counting_variance += square(weight) * mean.counting_variance;
    s.weights += weight;
    if (total == 1) return run_.predictor->predictive()->interval(members.front().prediction, run_.settings.level);
    mean.finish(run_, joint_normals(s.random), 1);
    return mean.interval(run_.settings.level);
}

std::pair<double, double> DatedMean::interval() const {
    Random random(run_.settings.engine.seed, Stream::prediction, 5);
    DrawnSum sum = state_->sum;
    sum.finish(run_, joint_normals(random), state_->weights);
    return sum.interval(run_.settings.level);
}

}  // namespace bsps
