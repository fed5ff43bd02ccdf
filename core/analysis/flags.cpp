#include "core/analysis/flags.h"

#include "core/base/quoting.h"
#include "core/base/text.h"
#include "core/cartography/breaks.h"
#include "core/cartography/layers.h"
#include "core/settings/candidate_text.h"

namespace bsps {

Flags& Flags::add(const std::string& flag, const std::string& value) {
    if (value.empty()) return *this;
    return value.starts_with('-') ? add_word("--" + flag + "=" + value) : add_word("--" + flag).add_word(value);
}

Flags& Flags::add(const std::string& flag, std::optional<double> value) {
    return add(flag, exact_text(value.value_or(missing)));
}

Flags& Flags::add(const RasterLayout& layout) {
    add("like", layout.like).add("boundary", layout.boundary).add("boundary-layer", layout.boundary_layer);
    if (layout.clip != Clip::automatic) add("clip", name_of(layout.clip));
    if (!layout.like.empty()) return *this;
    return add(layout.extent).add("cell", layout.cell);
}

Flags& Flags::add(const RasterInputs& inputs) {
    for (const auto& [name, source] : inputs.candidates) add("candidate", quoted_name(name, "=") + "=" + source);
    for (const auto& [name, source] : inputs.covariates) add("covariate", quoted_name(name, "=") + "=" + source);
    for (const auto& [name, value] : inputs.fixed) add("at", name.empty() ? value : assignment(name, value));
    return add(inputs.when);
}

Flags& Flags::add(const When& when) {
    add("when", when.dates);
    return when.summing == Summing::each ? *this : add_word("--" + name_of(when.summing));
}

Flags& Flags::add(const Extras& extras) {
    return add("threshold", extras.threshold).add("cutoff", extras.cutoff).add("keep", extras.keep);
}

Flags& Flags::add(const AreaPlan& plan) {
    add(plan.when);
    if (plan.whole) add_word("--whole");
    if (plan.by.empty() && !plan.whole) return *this;
    add("threshold", plan.threshold).add(plan.amounts);
    for (const std::string& text : plan.fixed) add("at", text);
    return add("by", plan.by)
        .add("name", plan.name)
        .add("over", plan.over == Over::rows ? "" : name_of(plan.over))
        .add("cell", plan.cell);
}

Flags& Flags::add(const Amounts& amounts) {
    if (amounts.total) add_word("--total");
    return add("factor", amounts.factor)
        .add("depth", amounts.depth)
        .add("density", amounts.density)
        .add("total-units", amounts.units);
}

Flags& Flags::add(const SamplingPlan& plan) {
    for (const std::string& text : plan.fixed) add("at", text);
    add("count", std::to_string(plan.count)).add("among", plan.among).add("threshold", plan.threshold);
    return add("cell", plan.cell).add(plan.when);
}

Flags& Flags::add(const Questions& questions) {
    AreaPlan areas = questions.areas;
    areas.when = questions.when;
    if (questions.how_much) add_word("--how-much").add(*questions.how_much);
    if (questions.next_count > 0) {
        add("next", std::to_string(questions.next_count)).add("among", questions.next_among);
        if (!questions.next_for_limit) add_word("--next-for-error");
    }
    return add(areas).add(Extras{questions.threshold, questions.cutoff});
}

Flags& Flags::add(const std::optional<Extent>& extent) {
    return extent ? add("extent", fmt::format("{},{},{},{}", extent->west, extent->south, extent->east, extent->north))
                  : *this;
}

Flags& Flags::add(const Slide& slide, const Run& run, Questions questions) {
    const MapView view = settled(slide.map, run);
    add("title", slide.title).add("caption", slide.caption);
    if (!slide.chart.empty()) {
        const std::vector<Drivers::Covariate>& covariates = run.drivers.covariates;
        if (slide.chart == "response" && slide.map.candidate < covariates.size())
            add("model", covariates[slide.map.candidate].name);
        if (slide.chart == "why" && slide.map.candidate < run.trends.size())
            add("model", run.trends[slide.map.candidate].name);
        if (slide.chart == "station") add("row", std::to_string(slide.map.candidate + 1));
        if (slide.chart == "series") add("area", std::to_string(slide.map.candidate + 1));
        return add("chart", slide.chart).add(questions);
    }
    if (view.layer != LayerId::areas) questions.when = view.when;
    add("map", name_of(view.layer));
    if (layer_of(view).candidates > 0) add("model", run.data->names[view.candidate]);
    if (layer_of(view).candidates > 1) add("second-model", run.data->names[view.second_candidate]);
    if (!view.next_places)
        (view.layer == LayerId::present ? questions.cutoff : questions.threshold) = slide.map.threshold;
    add("surface", view.as_surface ? "" : "no")
        .add("fade", view.fade ? "" : "no")
        .add("hide-far", view.hide_far ? "" : "no");
    add("ramp", view.ramp).add("from", view.low).add("to", view.high).add("breaks", breaks_text(view.breaks));
    if (view.next_places) add_word("--mark-next");
    if (view.as_change) add_word("--change");
    if (view.realisation > 0) add("realisation", std::to_string(view.realisation));
    add("contours", view.contours ? "yes" : "").add("locator", view.locator ? "" : "no");
    if (view.samples != Samples::automatic) add("samples", name_of(view.samples));
    if (view.clip != Clip::automatic) add("clip", name_of(view.clip));
    return add("classes", view.classes > 0 ? std::to_string(view.classes) : "").add(view.extent).add(questions);
}

Flags& Flags::add_word(const std::string& word) {
    words_.push_back(word);
    return *this;
}

}  // namespace bsps
