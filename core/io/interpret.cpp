#include <algorithm>
#include <utility>

#include "core/base/numeric.h"
#include "core/base/parallel.h"
#include "core/io/table.h"

namespace bsps {
namespace {

using Kind = NumberText::Kind;

/// What a column's cells say about the decimal mark.
struct Evidence {
    bool point = false;
    bool comma = false;
    std::vector<std::uint32_t> undecided;

    DecimalMark verdict() const {
        if (point == comma) return DecimalMark::automatic;
        return point ? DecimalMark::point : DecimalMark::comma;
    }
};

Evidence read_cells(Column& column, const std::vector<std::string>& missing_words) {
    Evidence evidence;
    column.numbers.assign(column.ends.size(), missing);
    column.word_rows.clear();
    column.number_count = 0;
    column.ambiguous_row.reset();
    column.placeholder.reset();
    for (std::uint32_t row = 0; row < column.ends.size(); ++row) {
        const std::string_view text = column.text(row);
        if (!missing_words.empty() && std::ranges::find(missing_words, text) != missing_words.end()) continue;
        const NumberText cell = read_number(text);
        if (cell.kind == Kind::word) column.word_rows.push_back(row);
        if (cell.kind == Kind::word || cell.kind == Kind::blank) continue;
        column.numbers[row] = cell.with_point;
        ++column.number_count;
        evidence.point = evidence.point || cell.kind == Kind::point;
        evidence.comma = evidence.comma || cell.kind == Kind::comma;
        if (cell.kind == Kind::dot_three || cell.kind == Kind::comma_three) evidence.undecided.push_back(row);
    }
    return evidence;
}

void settle(Column& column, const Evidence& evidence, DecimalMark mark) {
    if (mark == DecimalMark::point) return;
    for (const std::uint32_t row : evidence.undecided) {
        const NumberText cell = read_number(column.text(row));
        if (mark == DecimalMark::comma) {
            column.numbers[row] = cell.with_comma;
        } else if (cell.kind == Kind::comma_three && !column.ambiguous_row) {
            column.ambiguous_row = row;
        }
    }
}

bool could_be_placeholder(double value) {
    const double size = std::abs(value);
    return size > 1e30 || size == 9999 || size == 99999 || size == 999999 || value == -999 || value == -32768 ||
           value == -2147483648.0;
}

void drop_placeholders(Column& column) {
    if (std::ranges::none_of(column.numbers, could_be_placeholder)) return;
    double low = infinity;
    double high = -infinity;
    for (const double value : column.numbers) {
        if (could_be_placeholder(value)) continue;
        low = std::fmin(low, value);
        high = std::fmax(high, value);
    }
    const double width = high - low;
    for (double& value : column.numbers) {
        if (!could_be_placeholder(value)) continue;
        const bool far = value < 0 ? low >= 0 || low - value > width : width >= 0 && value - high > 10 * width;
        if (!far && std::abs(value) < 1e30) continue;
        column.placeholder = std::exchange(value, missing);
    }
}

}  // namespace

void interpret(Table& table) {
    std::vector<Evidence> evidence(table.columns.size());
    parallel_each(evidence.size(),
                  [&](std::size_t c) { evidence[c] = read_cells(table.columns[c], table.options.missing_words); });
    Evidence whole;
    for (std::size_t c = 0; c < evidence.size(); ++c) {
        if (!table.columns[c].is_numeric()) continue;
        whole.point = whole.point || evidence[c].point;
        whole.comma = whole.comma || evidence[c].comma;
    }
    const DecimalMark asked = table.options.decimal;
    parallel_each(evidence.size(), [&](std::size_t c) {
        DecimalMark mark = asked;
        if (mark == DecimalMark::automatic) mark = evidence[c].verdict();
        if (mark == DecimalMark::automatic) mark = whole.verdict();
        // Coordinates taken from geometry are written here, always with a point.
        if (table.columns[c].name == table.x_column || table.columns[c].name == table.y_column)
            mark = DecimalMark::point;
        settle(table.columns[c], evidence[c], mark);
        drop_placeholders(table.columns[c]);
    });
    if (asked == DecimalMark::automatic) table.options.decimal = whole.verdict();
}

}  // namespace bsps
