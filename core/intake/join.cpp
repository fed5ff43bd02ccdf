#include "core/intake/join.h"

#include <tuple>
#include <unordered_map>
#include <unordered_set>
#include <utility>

#include "core/base/assign.h"
#include "core/base/text.h"
#include "core/intake/detect.h"
#include "core/intake/locate.h"
#include "core/io/reader.h"
#include "core/spatial/point_index.h"

namespace bsps {
namespace {

constexpr std::size_t unmatched = std::numeric_limits<std::size_t>::max();
using Matches = std::vector<std::size_t>;

bool same_row(const Table& table, std::size_t a, std::size_t b) {
    return std::ranges::all_of(table.columns, [&](const Column& column) { return column.text(a) == column.text(b); });
}

/// An ID as any program that retyped it would have it: 12.0, 1.2e+01, 0012 and R's X12 are all 12, and letters are in
/// lower case. Empty for a number with more digits than such a program keeps.
std::string plain_id(std::string_view id) {
    const bool marked = id.size() > 1 && (id[0] == '\'' || id[0] == 'X') && is_digit(id[1]);
    const NumberText number = read_number(id.substr(marked ? 1 : 0));
    const double value = number.kind == NumberText::Kind::comma ? number.with_comma : number.with_point;
    if (number.kind <= NumberText::Kind::word) return lower(id);
    return std::abs(value) < 1e15 && value == std::floor(value) ? exact_text(value) : "";
}

std::string repeat_remedy(std::string_view id) {
    return lower(id).find("e+") == std::string::npos
               ? "Keep one row for each ID."
               : "A spreadsheet seems to have rounded the IDs' digits away. Export them again as text.";
}

/// Matches rows that are left over, where each side has just one ID of that plain form.
void match_retyped(const Column& own, const Column& keys, const Table& other, Matches& matches, Notices& notices) {
    if (std::ranges::count(matches, unmatched) == 0) return;
    const auto rows_by_number = [](const Column& ids) {
        std::unordered_map<std::string, std::size_t> rows;
        for (std::size_t row = 0; row < ids.ends.size(); ++row) {
            const auto [entry, fresh] = rows.try_emplace(plain_id(ids.text(row)), row);
            if (!fresh && entry->second != unmatched && ids.text(entry->second) != ids.text(row))
                entry->second = unmatched;
        }
        rows[""] = unmatched;
        return rows;
    };
    const auto ours = rows_by_number(own);
    const auto theirs = rows_by_number(keys);
    bool told = false;
    for (std::size_t row = 0; row < matches.size(); ++row) {
        const auto found = matches[row] == unmatched ? theirs.find(plain_id(own.text(row))) : theirs.end();
        if (found == theirs.end() || found->second == unmatched || ours.at(found->first) == unmatched) continue;
        matches[row] = found->second;
        if (assign_if_changed(told, true))
            notify(notices, Warning::retyped_ids,
                   "Some IDs in {} are the data's in another spelling, such as \"{}\" for \"{}\", and are "
                   "joined so.",
                   other.file_name(), keys.text(found->second), own.text(row));
    }
}

Matches match_by_id(const Table& table, const Table& other, const std::string& id, const std::string& key,
                    Notices& notices) {
    if (id.empty())
        refuse("Joining {} needs the column that identifies rows in both files (--id), or a join by place or position.",
               other.file_name());
    const Column& own = table.column(id);
    if (key.empty() && other.find(id) == nullptr)
        refuse("{} has no column \"{}\". Name its ID column (:key=), from {}.", other.file_name(), id,
               listing(other.names(), 30));
    const Column& keys = other.column(key.empty() ? id : key);
    std::unordered_map<std::string_view, std::size_t> row_of;
    for (std::size_t row = 0; row < other.rows(); ++row) {
        if (keys.text(row).empty()) continue;
        const auto [entry, fresh] = row_of.try_emplace(keys.text(row), row);
        if (!fresh && !same_row(other, entry->second, row)) {
            refuse("{}: the ID \"{}\" is repeated from row {} with other values. {}", other.locate(row, keys.name),
                   keys.text(row), entry->second + 1, repeat_remedy(keys.text(row)));
        }
    }
    Matches matches(table.rows(), unmatched);
    for (std::size_t row = 0; row < table.rows(); ++row) {
        if (const auto found = row_of.find(own.text(row)); found != row_of.end()) matches[row] = found->second;
    }
    match_retyped(own, keys, other, matches, notices);
    if (std::ranges::count(matches, unmatched) == std::ssize(matches))
        refuse("No row of {} matches a row of {} by ID: its first is \"{}\", and the data's is \"{}\".",
               other.file_name(), table.file_name(), truncated(keys.text(0), 60), truncated(own.text(0), 60));
    return matches;
}

/// Within a hundredth of the usual spacing, which allows for rounded or reprojected coordinates.
Matches match_by_place(const Dataset& data, const Table& other) {
    Recipe recipe;
    if (other.crs.empty() && !names_degrees(other, detect_coordinates(other).first, detect_coordinates(other).second))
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
    Table result{.path = other.path,
                 .options = other.options,
                 .delimited = other.delimited,
                 .layers = other.layers,
                 .notices = other.notices};
    for (const Column& column : other.columns) {
        Column& copy = result.columns.emplace_back(Column{.name = column.name});
        for (const std::size_t match : matches)
            copy.add(match == unmatched ? "" : column.text(match), column.type(match));
    }
    for (std::size_t row = 0; row < matches.size() && !other.lines.empty(); ++row)
        result.lines.push_back(matches[row] == unmatched ? 0 : other.lines[matches[row]]);
    interpret(result);
    return result;
}

/// Of several sheets or layers: the one that is asked for, else the one that bears the attachment's name or has its
/// columns, else the first, with a warning.
Table read_attached(const Attachment& attachment, const ReadOptions& reading, const Job& job) {
    ReadOptions options{.decimal = attachment.decimal,
                        .layer = attachment.layer,
                        .missing_words = reading.missing_words,
                        .true_values = reading.true_values};
    Table first = read_table(attachment.path, options, job);
    if (first.layers.size() < 2 || !attachment.layer.empty()) return first;
    const auto offers_it = [&](const Table& table) {
        return std::ranges::count(find_candidates(table), lower(attachment.name),
                                  [](const CandidateSpec& spec) { return lower(spec.name); }) > 0;
    };
    if (offers_it(first)) return first;
    for (const std::string& layer : first.layers) {
        options.layer = layer;
        try {
            Table other = read_table(attachment.path, options, job);
            if (!offers_it(other) && simplified(layer) != simplified(attachment.name)) continue;
            other.layers = first.layers;
            return other;
        } catch (const InputError&) {
            continue;  // a sheet of notes need not be a table
        }
    }
    notify(first.notices, Warning::first_layer,
           "{} has the sheets or layers {}, and the first is read. Name another if it is meant (:layer=).",
           first.file_name(), listing(first.layers));
    return first;
}

}  // namespace

JoinKeys guess_keys(const Attachment& attachment, const Table& table, const Job& job) {
    const Table other = read_attached(attachment, table.options, job);
    const auto identifiers = [](const Table& source) {
        std::vector<std::pair<std::string, std::unordered_set<std::string>>> result;
        for (const Column& column : source.columns) {
            std::unordered_set<std::string> ids;
            for (std::size_t row = 0; row < source.rows() && row < 100 + 2 * ids.size(); ++row)
                ids.insert(plain_id(column.text(row)));
            ids.erase("");
            if (ids.size() > 0.95 * source.rows()) result.emplace_back(column.name, std::move(ids));
        }
        return result;
    };
    JoinKeys keys{.columns = other.names()};
    double most = std::min(table.rows(), other.rows()) / 2.0;
    const auto theirs = identifiers(other);
    for (const auto& [own_name, own_ids] : identifiers(table)) {
        for (const auto& [name, ids] : theirs) {
            job.check();
            const auto is_shared = [&known = own_ids](const std::string& id) { return known.contains(id); };
            // Row numbers match each other in any two files, so they are taken only if nothing else does.
            const bool counts = ids.contains("1") && ids.contains(std::to_string(other.rows()));
            const double shared = std::ranges::count_if(ids, is_shared) * (counts ? 0.6 : 1.0);
            if (shared > most) std::tie(most, keys.own_key, keys.key) = std::tie(shared, own_name, name);
        }
    }
    return keys;
}

Table join_table(Attachment& attachment, const Table& table, const Recipe& recipe, const Dataset& data,
                 const Job& job) {
    Table other = read_attached(attachment, table.options, job);
    if (attachment.join == Join::position && other.rows() != table.rows()) {
        refuse("{} has {} and {} has {}, so they cannot be joined by position.", other.file_name(),
               counted(other.rows(), "{} row", "{} rows"), table.file_name(), table.rows());
    }
    Matches matches = indices(table.rows());
    if (attachment.join == Join::id)
        matches = match_by_id(table, other, attachment.own_key.empty() ? recipe.id : attachment.own_key, attachment.key,
                              other.notices);
    if (attachment.join == Join::place) matches = match_by_place(data, other);
    Table result = lined_up(other, matches);
    std::erase(matches, unmatched);
    attachment.matched = matches.size();
    std::ranges::sort(matches);
    const std::size_t unused = other.rows() - (std::unique(matches.begin(), matches.end()) - matches.begin());
    if (attachment.matched == 0)
        refuse("No row of {} matches a row of {} by {}.", other.file_name(), table.file_name(),
               name_of(attachment.join));
    if (attachment.matched < table.rows() || unused > 0) {
        notify(result.notices, Warning::unmatched_rows,
               "{} of the data found no match in {}, and {} of that file matched nothing.",
               counted(table.rows() - attachment.matched, "{} row", "{} rows"), other.file_name(),
               counted(unused, "{} row", "{} rows"));
    }
    return result;
}

}  // namespace bsps
