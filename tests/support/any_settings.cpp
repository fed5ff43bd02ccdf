#include "tests/support/any_settings.h"

#include "core/candidates/formula.h"
#include "core/io/reader.h"
#include "core/settings/candidate_text.h"

namespace bsps::test {

namespace {

const std::vector<std::string>& awkward_names() {
    static const std::vector<std::string> names{"a",       "b",         "a:b",   "p=q",   "u,v", "12\" pipe",
                                                "\"q\"",   "log(z)",    "-dash", "it's",  "@xy", "é/ü",
                                                "draws=1", "$HOME `x`", "m.csv", "[1,2]", "fit"};
    return names;
}

bool coin() {
    return *rc::gen::element(false, true);
}

std::size_t below(std::size_t count) {
    return *rc::gen::resize(100, rc::gen::inRange<std::size_t>(0, count));
}

std::string name() {
    return awkward_names()[below(awkward_names().size())];
}

std::string name_or_none() {
    return coin() ? name() : "";
}

double share() {
    return (1 + below(998)) / 1001.0;
}

template <class T>
T one_of() {
    return *named<T>(names_of<T>()[below(names_of<T>().size())]);
}

std::optional<std::size_t> count_or_none(std::size_t least) {
    return coin() ? std::optional(least + below(20'000'000)) : std::nullopt;
}

}  // namespace

AnySettings::AnySettings() {
    std::string csv = "id,x,y,response";
    for (const std::string& column : awkward_names()) {
        csv += ",\"";
        for (const char c : column) csv.append(c == '"' ? 2 : 1, c);
        csv += '"';
    }
    for (std::size_t row = 0; row < 20; ++row) {
        csv += fmt::format("\n{0},{0}.5,{1}.5,{2}", row, row % 3, row % 2);
        for (std::size_t k = 0; k < awkward_names().size(); ++k) csv += fmt::format(",0.{}", 1 + (row + k) % 9);
    }
    table_ = std::make_shared<Table>(read_table(folder_.write("data.csv", csv)));
    other_table_ = folder_.write("other: a=b, c.csv", csv);
    raster_ = folder_.write("cells: a=b.asc", "ncols 1\nnrows 1\nxllcorner 0\nyllcorner 0\ncellsize 30\n0.5\n");
}

CandidateSpec AnySettings::attached() const {
    CandidateSpec spec{.name = coin() ? name() : " padded "};
    if (coin()) spec = candidate_from_file(spec.name, coin() ? other_table_ : raster_);
    spec.scale = one_of<Scale>();
    spec.fitted = one_of<Provenance>();
    if (spec.attachment && spec.attachment->path == other_table_) spec.attachment->join = one_of<Join>();
    if (spec.attachment && spec.attachment->path == other_table_) spec.attachment->decimal = one_of<DecimalMark>();
    if (spec.attachment && spec.attachment->path == other_table_ && coin())
        std::tie(spec.attachment->key, spec.attachment->own_key) = std::pair(name_or_none(), name_or_none());
    if (spec.attachment && spec.attachment->path == raster_ && coin()) spec.attachment->nodata = "-1.5";

    if (spec.attachment && spec.attachment->path == raster_ && coin()) return spec;
    spec.uncertainty = one_of<Uncertainty>();
    if (spec.uncertainty != Uncertainty::draws) spec.mean = name();
    if (spec.uncertainty != Uncertainty::none) spec.spread = {name()};
    if (spec.uncertainty == Uncertainty::interval) {
        spec.spread.push_back(name());
        spec.level = share();
    }
    for (std::size_t more = 1 + below(3); spec.uncertainty == Uncertainty::draws && more > 0; --more)
        spec.spread.push_back(name());
    return spec;
}

CandidateSpec AnySettings::model() const {
    Formula formula{.kind = one_of<LearnerKind>(), .group = name_or_none(), .location = coin()};
    formula.smooth_location = formula.location && coin();
    for (std::size_t more = below(4); more > 0 || formula.lacks_covariates(); more -= more > 0 ? 1 : 0)
        formula.terms.push_back({below(6) == 0 ? "@x" : name(), coin(), coin(), coin()});
    RC_ASSERT(Formula::parse(formula.text()) == formula);
    return {.name = name(), .model = formula.text() + (coin() ? " " : "")};
}

Request AnySettings::request() const {
    Request request{{name_or_none(),
                     *rc::gen::element<std::string>("", ",", " ", "\t", "|"),
                     one_of<DecimalMark>(),
                     count_or_none(0),
                     name_or_none(),
                     {}},
                    {}};
    for (std::size_t more = below(3); more > 0; --more) request.reading.missing_words.push_back(name_or_none());
    for (std::size_t more = below(3); more > 0; --more) request.reading.true_values.push_back(name_or_none());
    for (std::size_t more = below(3); more > 0; --more) request.reading.undetected_words.push_back(name_or_none());
    request.reading.header_rows = count_or_none(0);
    request.reading.quoting = one_of<Quoting>();
    request.reading.dates = one_of<DateOrder>();
    request.reading.stations = name_or_none();
    request.reading.values_name = name();
    Settings& s = request.settings;
    for (std::string* text : {&s.x,          &s.y,           &s.crs,
                              &s.id,         &s.positive,    &s.exposure,
                              &s.trials,     &s.time,        &s.date_covariates,
                              &s.weights_by, &s.boundary,    &s.boundary_layer,
                              &s.bounds,     &s.error_sd,    &s.also_used,
                              &s.unused,     &s.test_column, &s.label,
                              &s.units,      &s.palette})
        *text = name_or_none();
    s.response = name();
    for (std::size_t more = below(3); more > 0; --more) s.aliases.push_back(assignment(name(), name()));
    if (coin()) s.family = one_of<Family>();
    s.log_response = coin();
    s.refit = coin();
    s.outliers = one_of<Outliers>();
    s.background = below(3);
    s.folding = one_of<Folding>();
    s.automatic = coin();
    if (s.automatic) s.usable = name_or_none();
    for (std::size_t more = below(4); more > 0; --more) s.candidates.push_back(coin() ? attached() : model());
    for (CandidateSpec& spec : s.candidates) {
        if (spec.attachment) spec.attachment->layer = name_or_none();
    }
    if (coin())
        s.covariates = {{.name = name(),
                         .path = raster_,
                         .join = Join::place,
                         .raster = true,
                         .layer = name_or_none(),
                         .band = coin() ? "band2" : "",
                         .nodata = coin() ? "none" : ""}};
    s.bootstrap = below(300);
    if (!s.test_column.empty()) s.test_value = name_or_none();
    if (s.test_column.empty() && coin()) s.holdout = share();
    if (s.holdout > 0) s.holdout_scheme = one_of<HoldoutScheme>();
    if (s.test_column.empty() && s.holdout == 0) s.holdout_dates = below(3);
    s.level = share();
    s.engine = {one_of<Method>(), one_of<PriorSet>(), one_of<Noise>(),  below(51),
                2 + below(15),    count_or_none(0),   count_or_none(1), coin() ? below(5) : UINT64_MAX - below(5)};
    if (s.engine.priors != PriorSet::paper) {
        if (coin()) s.engine.kernel = one_of<Kernel>();
        s.engine.restraint = 1 + below(100);
    }
    RC_PRE(refusal([&] { check_options(s.engine, s.family.value_or(Family())); }).empty());
    return request;
}

}  // namespace bsps::test
