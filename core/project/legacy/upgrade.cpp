#include "core/project/legacy/upgrade.h"

#include <nlohmann/json.hpp>

#include <cstring>

#include "core/base/json_numbers.h"
#include "core/base/limits.h"
#include "core/io/raster/raster_parts.h"
#include "core/project/legacy/earlier_amounts.h"

namespace bsps::legacy {
namespace {

using nlohmann::json;

/// Far beyond the number of any part in a file.
constexpr std::size_t first_rewritten_part = std::size_t{1} << 40U;

void refuse_unless(bool sound) {
    if (!sound) refuse_malformed();
}

/// A field that a node may lack.
json field(const json& node, const char* key) {
    return node.value(key, json());
}

/// Calls `visit` on every object within a node.
template <class Visit>
void each_object(json& node, const Visit& visit) {
    if (node.is_object()) visit(node);
    if (!node.is_structured()) return;
    for (json& child : node) each_object(child, visit);
}

class Upgrader {
public:
    Upgrader(json& manifest, UpgradedParts& parts) : manifest_(manifest), parts_(parts) {}

    /// Format 1 lacked some keys whose defaults mean something else. Student noise was its default, which could not be
    /// told from a choice, and whose place "auto" has taken.
    void upgrade_to_format_2() {
        each_object(manifest_, [&](json& node) {
            if (node.contains("engine") && field(node["engine"], "noise") == "student")
                node["engine"]["noise"] = "auto";
            if (field(node, "placeholder").is_number())
                node["placeholders"] = written(std::vector{node["placeholder"].get<double>()});
            const bool raster =
                field(node, "path").is_string() && has_raster_extension(node["path"].get<std::string>());
            if (node.contains("columns")) node.emplace("sampled", raster);
            if (node.contains("basis")) node.emplace("raster", raster);
        });
    }

    /// Runs come first, since they read their posteriors as those were saved.
    void upgrade_to_format_3() {
        json& shared = manifest_.at("shared");
        for (json& node : shared) {
            if (node.contains("posterior")) upgrade_run(node);
            if (node.contains("formula")) upgrade_model(node);
            if (node.contains("reason_of_row")) upgrade_dataset(node);
        }
        for (json& node : shared) {
            if (node.contains("deviations")) upgrade_posterior(node);
        }
    }

private:
    template <class T>
    std::vector<T> read(const json& node) {
        const std::string raw = node.is_null() ? std::string() : parts_.get(whole_number_in(node.at("part")));
        std::vector<T> values(raw.size() / sizeof(T));
        if (!values.empty()) std::memcpy(values.data(), raw.data(), values.size() * sizeof(T));
        return values;
    }
    template <class T>
    json written(const std::vector<T>& values) {
        return values.empty() ? json() : json{{"part", parts_.put(std::as_bytes(std::span(values)))}};
    }
    json& shared_at(const json& number) { return manifest_.at("shared").at(std::to_string(whole_number_in(number))); }

    void upgrade_model(json& model) {
        std::vector<double> bases;
        for (const json& fit : field(model.at("fit"), "fits")) {
            const json& pooled = fit.at("pooled");
            if (pooled.at("kind") == "kriging" && field(pooled, "base").is_number())
                bases.push_back(pooled.at("base").get<double>());
        }
        model["earlier_rates"] = written(bases);
    }

    static void upgrade_dataset(json& data) {
        const auto says_so = [](const json& notice) {
            return notice.at("code") == name_of(Warning::in_sample_candidate);
        };
        const json warnings = field(data, "warnings");
        data["has_in_sample_candidate"] = std::any_of(warnings.begin(), warnings.end(), says_so);
    }

    void upgrade_run(json& run) {
        json& posterior = shared_at(run.at("posterior"));
        const json family = posterior.at("family");
        run["earlier_forecasts"] = true;
        posterior["model"]["logged"] = shared_at(run.at("data")).value("log_response", false);
        // A prediction had no dispersion of its own, and an amount's mean was at least 2% of its sd.
        std::vector<Prediction> rival;
        for (const auto& [location, normal, noise, trials] :
             read<std::array<double, 4>>(field(run, "constant_predictions"))) {
            Prediction& own = rival.emplace_back(Prediction{location, normal, noise, trials});
            if (family == "count") own.dispersion = run.at("constant_noise").get<double>();
            if (family == "amount") own.location = least_amount(own);
        }
        run["constant_predictions"] = written(rival);
        if (run.at("settings").at("engine").at("priors") == "paper") {
            posterior["published"] = true;
            return;
        }
        json& noise = run["earlier_noise"] = {{"of_amount", family == "amount"},
                                              {"least_variance", posterior.value("least_variance", 0.0)}};
        for (const char* key : {"site_power", "variance_floors", "variance_ceilings", "mean_variances"})
            noise[key] = field(posterior, key);
    }

    /// The published model is still today's, so its chains can go on. Its priors follow from the longest range.
    json published_priors(const json& posterior, std::size_t surfaces) {
        const std::vector<double> knots = read<double>(posterior.at("knots"));
        refuse_unless(!knots.empty());
        Priors priors = surface_priors(PriorSet::paper, surfaces - 1, {knots.front(), knots.back()}, 0);
        if (posterior.at("family") == "gaussian") priors.noise() = {Prior::Kind::inverse_gamma, 1, 1};
        json list = json::array();
        for (const Prior& prior : priors.values)
            list.push_back({{"kind", name_of(prior.kind)}, {"a", prior.a}, {"b", prior.b}});
        return list;
    }

    /// Today's hyperparameters end with the old ones, in their order. A shift that was added to the intercept wherever
    /// it was read becomes part of it.
    void upgrade_posterior(json& posterior) {
        const std::size_t surfaces = whole_number_in(posterior.at("surfaces"));
        refuse_unless(surfaces >= 2 && surfaces <= limits::candidates + 1);
        const double shift = posterior.value("shift", 0.0);
        const std::size_t of_surfaces = hyper_per_surface * surfaces;
        const std::size_t old_noise = posterior.contains("site_power") ? 4 : 3;  // format 1 had no κ
        const auto widen = [&]<class T>(json& node, std::size_t monitored, T /*entry*/) {
            const std::size_t old_hyper = of_surfaces + old_noise;
            const std::vector<T> old = read<T>(node);
            std::vector<T> values;
            for (std::size_t i = 0; i < old.size(); ++i) {
                const std::size_t at = i % (old_hyper + monitored * surfaces);
                if (at == of_surfaces) values.insert(values.end(), hyper_of_noise - old_noise, 0);
                const bool of_intercept = at == 0 || (at >= old_hyper && (at - old_hyper) % surfaces == 0);
                values.push_back(old[i] + (of_intercept ? shift : 0));
            }
            node = written(values);
        };
        widen(posterior["hyper"], 0, double{});
        for (json& chain : posterior["chains"]) {
            widen(chain["last_hyper"], 0, double{});
            widen(chain["trace"], read<std::size_t>(field(posterior, "monitored_rows")).size(), float{});
        }
        std::vector<float> means = read<float>(posterior.at("mean"));
        for (std::size_t i = 0; i < means.size(); i += surfaces) means[i] += shift;
        posterior["mean"] = written(means);

        json& model = posterior["model"];
        for (const char* key : {"family", "centre", "scale", "neighbours", "kernel", "coarse_sites"}) {
            if (posterior.contains(key)) model[key] = posterior[key];
        }
        if (model.at("family") == "amount") model["family"] = "gaussian";  // it was fitted by a normal quasi-likelihood
        model["latent_factors"] = field(posterior, "variance_floors").is_null();
        model["scatter"] = field(posterior, "excess_noise");
        model["priors"] = posterior.contains("published") ? published_priors(posterior, surfaces)
                                                          : json(of_surfaces + hyper_of_noise, json::object());
    }

    json& manifest_;
    UpgradedParts& parts_;
};

}  // namespace

std::size_t UpgradedParts::put(std::span<const std::byte> bytes) {
    rewritten_.emplace_back(reinterpret_cast<const char*>(bytes.data()), bytes.size());
    return first_rewritten_part + rewritten_.size() - 1;
}

std::string UpgradedParts::get(std::size_t part) {
    const bool rewritten = part >= first_rewritten_part && part - first_rewritten_part < rewritten_.size();
    return rewritten ? rewritten_[part - first_rewritten_part] : file_.get(part);
}

std::string upgrade(const std::string& manifest, std::size_t version, UpgradedParts& parts) {
    if (version >= 3) return manifest;
    try {
        json parsed = json::parse(manifest);
        Upgrader upgrader(parsed, parts);
        if (version < 2) upgrader.upgrade_to_format_2();
        upgrader.upgrade_to_format_3();
        return parsed.dump();
    } catch (const json::exception&) {
        refuse_malformed();
    }
}

void attach_validation(Project& project) {
    if (!project.validation || project.validation->table) return;
    const auto validation = std::make_shared<Validation>(*project.validation);
    validation->table = validation->rows_read == project.table->rows() ? project.table : std::make_shared<Table>();
    project.validation = validation;
}

}  // namespace bsps::legacy
