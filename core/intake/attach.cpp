#include "core/intake/attach.h"

#include <unordered_map>

#include "core/base/text.h"
#include "core/intake/detect.h"
#include "core/intake/locate.h"
#include "core/io/files.h"
#include "core/io/reader.h"
#include "core/spatial/point_index.h"

namespace bsps {
namespace {

constexpr std::size_t unmatched = std::numeric_limits<std::size_t>::max();
using Matches = std::vector<std::size_t>;

bool same_row(const Table& table, std::size_t a, std::size_t b) {
    return std::ranges::all_of(table.columns, [&](const Column& column) { return column.text(a) == column.text(b); });
}

Matches match_by_id(const Table& table, const Table& other, const std::string& id) {
    if (id.empty())
        refuse("Joining {} needs the column that identifies rows in both files (--id), or a join by place or position.",
               other.file_name());
    const Column& own = table.column(id);
    const Column& keys = other.column(id);
    std::unordered_map<std::string_view, std::size_t> row_of;
    for (std::size_t row = 0; row < other.rows(); ++row) {
        if (keys.text(row).empty()) continue;
        const auto [entry, fresh] = row_of.try_emplace(keys.text(row), row);
        if (!fresh && !same_row(other, entry->second, row)) {
            refuse("{}: the ID \"{}\" is repeated from row {} with other values. Keep one row for each ID.",
                   other.locate(row, keys.name), keys.text(row), entry->second + 1);
        }
    }
    Matches matches(table.rows(), unmatched);
    for (std::size_t row = 0; row < table.rows(); ++row) {
        if (const auto found = row_of.find(own.text(row)); found != row_of.end()) matches[row] = found->second;
    }
    return matches;
}

/// Within a hundredth of the usual spacing, which allows for rounded or reprojected coordinates.
Matches match_by_place(const Dataset& data, const Table& other) {
    Recipe recipe;
    if (other.crs.empty() && axis_of(detect_coordinates(other).first) != Axis::longitude)
        recipe.crs = data.crs.is_plane() ? "none" : data.crs.text();
    const Dataset theirs = locate_rows(other, recipe);
    const std::vector<std::size_t> rows = theirs.usable_rows();
    const std::vector<Point> places = places_in(data.crs, theirs.crs, select(theirs.x, rows), select(theirs.y, rows));
    if (std::ranges::any_of(places, [](const Point& place) { return std::isnan(place[0]); }))
        refuse("The places in {} cannot be converted to the data's CRS.", other.file_name());
    const PointIndex index(places);
    std::vector<double> gaps = neighbour_distances(places, index, 1);
    std::erase(gaps, 0.0);
    const double tolerance = std::fmax(quantile(gaps, 0.5) / 100, 0);
    Matches matches(data.rows(), unmatched);
    std::array<std::uint32_t, 2> found{};
    std::array<double, 2> squared{};
    for (std::size_t row = 0; row < data.rows(); ++row) {
        if (std::isnan(data.places[row][0])) continue;
        const std::size_t count = index.nearest(data.places[row], found, squared);
        if (std::sqrt(squared[0]) > tolerance) continue;
        if (count == 2 && places[found[0]] == places[found[1]] && !same_row(other, rows[found[0]], rows[found[1]])) {
            refuse("{}: rows {} and {} lie at one place with other values. Join by ID instead.", other.file_name(),
                   rows[found[0]] + 1, rows[found[1]] + 1);
        }
        matches[row] = rows[found[0]];
    }
    return matches;
}

Table lined_up(const Table& other, const Matches& matches) {
    Table result{.path = other.path, .options = other.options, .delimited = other.delimited, .notices = other.notices};
    for (const Column& column : other.columns) {
        Column& copy = result.columns.emplace_back(Column{.name = column.name});
        for (const std::size_t match : matches) copy.add(match == unmatched ? "" : column.text(match));
    }
    for (std::size_t row = 0; row < matches.size() && !other.lines.empty(); ++row)
        result.lines.push_back(matches[row] == unmatched ? 0 : other.lines[matches[row]]);
    interpret(result);
    return result;
}

Table join_table(Attachment& attachment, const Table& table, const Recipe& recipe, const Dataset& data,
                 const Job& job) {
    const Table other = read_table(attachment.path, {.missing_words = table.options.missing_words}, job);
    if (attachment.join == Join::position && other.rows() != table.rows()) {
        refuse("{} has {} and {} has {}, so they cannot be joined by position.", other.file_name(),
               counted(other.rows(), "row"), table.file_name(), table.rows());
    }
    Matches matches = indices(table.rows());
    if (attachment.join == Join::id) matches = match_by_id(table, other, recipe.id);
    if (attachment.join == Join::place) matches = match_by_place(data, other);
    Table result = lined_up(other, matches);
    std::erase(matches, unmatched);
    attachment.matched = matches.size();
    std::ranges::sort(matches);
    const std::size_t unused = other.rows() - (std::unique(matches.begin(), matches.end()) - matches.begin());
    if (attachment.matched == 0)
        refuse("No row of {} matches a row of {} by {}. IDs are compared as text, so 00123 is not 123.",
               other.file_name(), table.file_name(), name_of(attachment.join));
    if (attachment.matched < table.rows() || unused > 0) {
        notify(result.notices, "unmatched_rows",
               "{} of the data found no match in {}, and {} of that file matched nothing.",
               counted(table.rows() - attachment.matched, "row"), other.file_name(), counted(unused, "row"));
    }
    return result;
}

Table sample_raster(Attachment& attachment, const Dataset& data, const Job& job) {
    const RasterSource raster(attachment.path);
    std::vector<double> x = data.x;
    std::vector<double> y = data.y;
    Transform(data.crs, raster.crs()).apply(x, y);
    Table result = sample_table(raster, attachment.path, x, y, job);
    attachment.matched = result.columns.front().number_count;
    const std::string file = result.file_name();
    if (attachment.matched == 0)
        refuse("No point lies on a cell of {} that has a value. Check that both have the right CRS.", file);
    const std::size_t placed = std::ranges::count_if(data.x, [](double value) { return !std::isnan(value); });
    if (attachment.matched < placed)
        notify(result.notices, "outside_raster", "{} lie outside {} or on its nodata cells.",
               counted(placed - attachment.matched, "point"), file);
    if (raster.crs().on_earth != data.crs.on_earth)
        notify(result.notices, "assumed_crs", "Only one of {} and the points has a CRS, so they are taken to share it.",
               file);
    return result;
}

}  // namespace

Table sample_table(const RasterSource& raster, const std::string& path, std::span<const double> x,
                   std::span<const double> y, const Job& job) {
    Table table{.path = path, .layers = raster.band_names()};
    for (std::vector<double>& values : raster.sample(x, y, job)) {
        Column& column = table.columns.emplace_back(Column{.name = fmt::format("band{}", table.columns.size() + 1)});
        column.ends.resize(values.size());
        column.number_count = std::ranges::count_if(values, [](double value) { return !std::isnan(value); });
        column.numbers = std::move(values);
    }
    return table;
}

void attach(Attachment& attachment, const Table& table, const Recipe& recipe, const Dataset& data, const Job& job) {
    const bool raster = is_raster_file(attachment.path);
    const ReadOptions& reading = table.options;
    std::string basis =
        fmt::format("{}|{}|{}|{}|", table.rows(), reading.layer, name_of(reading.decimal), name_of(attachment.join));
    basis +=
        raster || attachment.join == Join::place ? fmt::format("{}|{}|{}", recipe.x, recipe.y, recipe.crs) : recipe.id;
    if (attachment.values && attachment.basis == basis) return;
    attachment.path = local_file(attachment.path);
    attachment.values = std::make_shared<Table>(raster ? sample_raster(attachment, data, job)
                                                       : join_table(attachment, table, recipe, data, job));
    attachment.basis = basis;
}

void choose_columns(CandidateSpec& spec, const Table& source) {
    if (spec.uncertainty == Uncertainty::draws && spec.spread.size() == 1 && spec.spread[0].ends_with('*')) {
        const std::string prefix = spec.spread[0].substr(0, spec.spread[0].size() - 1);
        spec.spread = source.names();
        std::erase_if(spec.spread, [&](const std::string& name) { return !name.starts_with(prefix); });
    }
    if (spec.uncertainty == Uncertainty::draws && spec.spread.size() < 2)
        refuse("The candidate \"{}\" needs at least two columns of draws in {}.", spec.name, source.file_name());
    if (!spec.mean.empty() || spec.uncertainty == Uncertainty::draws) return;
    if (is_raster_file(source.path)) {
        spec.mean = "band1";
        if (spec.uncertainty != Uncertainty::none || source.columns.size() < 2) return;
        const std::string second = lower(source.layers.at(1));
        spec.uncertainty = second.ends_with("sd") || second.ends_with("_se") || second.ends_with("stddev")
                               ? Uncertainty::sd
                               : Uncertainty::variance;
        spec.spread = {"band2"};
        return;
    }
    const std::vector<CandidateSpec> offered = find_candidates(source);
    const auto found = std::ranges::find_if(offered, [&](const CandidateSpec& other) {
        return offered.size() == 1 || lower(other.name) == lower(spec.name);
    });
    if (found == offered.end())
        refuse("{} has no column \"{}_mean\". Name the candidate's column, from {}.", source.file_name(), spec.name,
               listing(source.names(), 30));
    spec.mean = found->mean;
    if (spec.uncertainty != Uncertainty::none) return;
    spec.uncertainty = found->uncertainty;
    spec.spread = found->spread;
}

}  // namespace bsps
