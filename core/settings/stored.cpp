#include "core/settings/stored.h"

#include <algorithm>

#include "core/settings/options.h"

namespace bsps {

void describe(Archive& a, Notice& notice) {
    a("code", notice.code)("message", notice.message);
}

void describe(Archive& a, Column& column) {
    a.bytes("characters", column.characters);
    a("name", column.name)("ends", column.ends)("numbers", column.numbers)("word_rows", column.word_rows);
    a("number_count", column.number_count)("ambiguous_row", column.ambiguous_row);
    a("types", column.types)("bound_rows", column.bound_rows)("placeholders", column.placeholders)(
        "dates", column.dates)("classes", column.classes);
    if (!a.loading()) return;
    const auto beyond = [&](std::uint32_t row) { return row >= column.ends.size(); };
    if (std::ranges::any_of(column.word_rows, beyond) || std::ranges::any_of(column.bound_rows, beyond))
        refuse("a column is malformed");
}

void describe(Archive& a, Table& table) {
    a("path", table.path)("options", table.options)("delimited", table.delimited)("columns", table.columns)(
        "lines", table.lines);
    a("x_column", table.x_column)("y_column", table.y_column)("crs", table.crs)("layers", table.layers)("notices",
                                                                                                        table.notices);
    a("axes_in_doubt", table.axes_in_doubt)("sampled", table.sampled)("drawn_rows", table.drawn_rows)
        .follow(table.path);
    const auto sound = [&](const Column& c) {
        return c.ends.size() == table.rows() && c.numbers.size() == table.rows() && std::ranges::is_sorted(c.ends) &&
               (c.ends.empty() || c.ends.back() <= c.characters.size());
    };
    if (a.loading() && !std::ranges::all_of(table.columns, sound)) refuse("a table's columns differ in length");
}

void describe(Archive& a, Attachment& attachment) {
    a("name", attachment.name)("path", attachment.path)("join", attachment.join)("values", attachment.values);
    a("basis", attachment.basis)("matched", attachment.matched);
    a("raster", attachment.raster)("layer", attachment.layer)("band", attachment.band)("nodata", attachment.nodata);
    a("key", attachment.key)("own_key", attachment.own_key)("dated", attachment.dated);
    a("decimal", attachment.decimal)("remarks", attachment.remarks).follow(attachment.path);
}

void describe(Archive& a, Shapes& shapes) {
    std::string crs = shapes.crs.wkt;
    // Thousands of small arrays would be slow to store, so all paths share one.
    std::vector<double> numbers;
    for (const Path& path : shapes.paths) {
        numbers.insert(numbers.end(), {1.0 * path.x.size(), 1.0 * path.feature, path.closed ? 1.0 : 0.0});
        numbers.insert(numbers.end(), path.x.begin(), path.x.end());
        numbers.insert(numbers.end(), path.y.begin(), path.y.end());
    }
    a("path", shapes.path)("crs", crs)("paths", numbers)("fields", shapes.fields)("records", shapes.records)
        .follow(shapes.path);
    if (!a.loading()) return;
    shapes.crs = Crs::parse(crs);
    for (std::span<const double> rest = numbers; !rest.empty();) {
        const bool whole = rest.size() >= 5 && rest[0] >= 1 && 2 * rest[0] + 3 <= rest.size() && rest[1] >= 0 &&
                           rest[1] < shapes.records.size();
        if (!whole) refuse("a shape is malformed");
        const auto count = static_cast<std::size_t>(rest[0]);
        const auto x = rest.begin() + 3;
        shapes.paths.push_back(
            {{x, x + count}, {x + count, x + 2 * count}, rest[2] > 0, static_cast<std::size_t>(rest[1])});
        rest = rest.subspan(3 + 2 * count);
    }
}

void describe(Archive& a, CandidateSpec& spec) {
    a("name", spec.name)("mean", spec.mean)("uncertainty", spec.uncertainty)("spread", spec.spread)("level",
                                                                                                    spec.level);
    a("scale", spec.scale)("attachment", spec.attachment)("model", spec.model)("fitted", spec.fitted)("shift",
                                                                                                      spec.shift);
}

}  // namespace bsps
