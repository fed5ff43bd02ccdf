#include "core/inference/vb/ascent.h"

#include <cmath>
#include <deque>
#include <utility>

#include "core/inference/density/kernels.h"

namespace bsps {
namespace {

constexpr std::size_t memory = 5;

double dot(const Floats& a, const Floats& b) {
    return kernels::dot(a.size(), a.data(), b.data());
}

void add_scaled(Floats& target, double factor, const Floats& source) {
    kernels::add_scaled(target.size(), static_cast<float>(factor), source.data(), target.data());
}

struct Secant {
    Floats step;
    Floats fall;  ///< Of the gradient over that step.
    double curvature = 0;
};

/// The two-loop recursion of Nocedal (1980).
void apply_inverse_hessian(const std::deque<Secant>& history, Floats& direction) {
    std::vector<double> along(history.size());
    for (std::size_t i = history.size(); i-- > 0;) {
        along[i] = dot(history[i].step, direction) / history[i].curvature;
        add_scaled(direction, -along[i], history[i].fall);
    }
    const double scale =
        history.empty() ? 0.5 : history.back().curvature / dot(history.back().fall, history.back().fall);
    add_scaled(direction, scale - 1, direction);
    for (std::size_t i = 0; i < history.size(); ++i) {
        add_scaled(direction, along[i] - dot(history[i].fall, direction) / history[i].curvature, history[i].step);
    }
}

}  // namespace

Ascent ascend(const Objective& objective, Floats& point, std::size_t iterations, double tolerance) {
    Floats gradient(point.size());
    Floats trial;
    Floats trial_gradient(point.size());
    std::vector<double> values{objective(point, gradient)};
    if (!std::isfinite(values.front())) return {Ascent::Status::not_finite, values};
    std::deque<Secant> history;
    Secant next;
    while (values.size() <= iterations) {
        next.step = gradient;
        apply_inverse_hessian(history, next.step);
        double value = 0;
        bool improved = false;
        for (int attempt = 0; attempt < 12 && !improved; ++attempt) {
            if (attempt > 0) add_scaled(next.step, -0.7, next.step);
            trial = point;
            add_scaled(trial, 1, next.step);
            value = objective(trial, trial_gradient);
            improved = std::isfinite(value) && value > values.back();
        }
        if (!improved) return {Ascent::Status::stalled, values};
        const double gain = value - values.back();
        values.push_back(value);
        next.fall = gradient;
        add_scaled(next.fall, -1, trial_gradient);
        next.curvature = dot(next.step, next.fall);
        point.swap(trial);
        gradient.swap(trial_gradient);
        if (gain < tolerance) return {Ascent::Status::converged, values};
        if (!(next.curvature > 0)) continue;
        history.push_back(std::exchange(next, {}));
        if (history.size() > memory) {
            next = std::move(history.front());
            history.pop_front();
        }
    }
    return {Ascent::Status::out_of_iterations, values};
}

}  // namespace bsps
