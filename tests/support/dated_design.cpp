#include "tests/support/dated_design.h"

#include <Eigen/Cholesky>

#include "core/base/random.h"
#include "core/io/text/date_text.h"

namespace bsps::test {
namespace {

constexpr int design_trials = 9;

/// Standard normal, with a row for each place and a column for each day.
Eigen::MatrixXd moving_field(const std::vector<Point>& places, std::size_t days, double range, double carried,
                             Random& random) {
    const Eigen::MatrixXd covariance = Eigen::MatrixXd::NullaryExpr(
        places.size(), places.size(),
        [&](Eigen::Index a, Eigen::Index b) { return std::exp(-distance(places[a], places[b]) / range); });
    Eigen::MatrixXd normals(places.size(), days);
    for (double& value : normals.reshaped()) value = random.normal();
    Eigen::MatrixXd field = covariance.llt().matrixL() * normals;
    for (std::size_t day = 1; day < days; ++day)
        field.col(day) = carried * field.col(day - 1) + std::sqrt(1 - square(carried)) * field.col(day);
    return field;
}

/// The number of arrivals at unit rate within `mean`.
int arrivals(double mean, Random& random) {
    int count = 0;
    double time = -std::log(random.uniform());
    while (time < mean) {
        ++count;
        time -= std::log(random.uniform());
    }
    return count;
}

/// A link of about zero as a candidate would state it.
double as_stated(Family family, double link) {
    if (family == families::gaussian()) return 10 + link;
    if (family == families::count()) return std::exp(1.5 + link / 3);
    return family == families::amount() ? square(std::max(1.5 + link / 3, 0.0)) : logistic(link / 2);
}

double dated_response(Family family, double link, double scale, Random& random) {
    const double mean = as_stated(family, link);
    if (family == families::gaussian()) return mean + 0.4 * scale * random.normal();
    if (family == families::count()) return arrivals(mean, random);
    double sum = 0;
    if (family == families::amount()) {
        // Tweedie's distribution of power 1.5: a Poisson number of exponential showers.
        for (int shower = arrivals(4 * std::sqrt(mean), random); shower > 0; --shower)
            sum -= std::sqrt(mean) / 4 * std::log(random.uniform());
        return sum;
    }
    for (int trial = family == families::binomial() ? design_trials : 1; trial > 0; --trial)
        sum += random.uniform() < mean ? 1 : 0;
    return sum;
}

}  // namespace

std::string design_date(std::size_t day) {
    return iso_date(civil_days(2021, 1, 1) + day);
}

std::string DatedDesign::csv() const {
    Random random(seed);
    std::vector<Point> places(stations + unread);
    for (Point& place : places) place = {random.uniform(), random.uniform()};
    const Eigen::MatrixXd shared = 1.5 * moving_field(places, days, 0.5, 0.7, random);
    const Eigen::MatrixXd a = shared + 2 * moving_field(places, days, 0.2, 0.3, random);
    const Eigen::MatrixXd b = shared + 2 * moving_field(places, days, 0.2, 0.3, random);
    const Eigen::MatrixXd field = 1.5 * moving_field(places, days, 0.4, carried, random);
    std::string text = "station,x,y,date,response,a_mean,b_mean,trials,split";
    for (std::size_t day = 0; day < days; ++day) {
        for (std::size_t k = 0; k < places.size(); ++k) {
            const double x = places[k][0];
            const double y = places[k][1];
            const double scale = day % 2 == 1 ? stormy : 1;
            const double link = x * a(k, day) + (1 - x) * b(k, day) + scale * field(k, day);
            text += fmt::format("\ns{},{},{},{},{},{},{},{},{}", k, x, y, design_date(day),
                                dated_response(family, link, scale, random), as_stated(family, a(k, day)),
                                as_stated(family, b(k, day)), design_trials, k < stations ? "train" : "test");
        }
    }
    return text;
}

Settings DatedDesign::settings(Method method) const {
    Settings settings;
    settings.response = "response";
    settings.family = family;
    settings.time = "date";
    if (family == families::binomial()) settings.trials = "trials";
    if (unread > 0) std::tie(settings.test_column, settings.test_value) = std::pair("split", "test");
    settings.engine.method = method;
    return settings;
}

}  // namespace bsps::test
