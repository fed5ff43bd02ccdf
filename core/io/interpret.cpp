#include <algorithm>

#include "core/base/parallel.h"
#include "core/base/text.h"
#include "core/io/placeholders.h"
#include "core/io/table.h"

namespace bsps {
namespace {

using Kind = NumberText::Kind;

/// What cells say about a choice of two ways to read them. `Way` has automatic, and then those two.
template <class Way>
struct Evidence {
    bool first = false;
    bool second = false;

    Way verdict() const { return static_cast<Way>(first == second ? 0 : (first ? 1 : 2)); }
    void add(const Evidence& other) { *this = {first || other.first, second || other.second}; }
};

template <class Way>
Way first_settled(std::initializer_list<Way> ways) {
    const auto found = std::ranges::find_if(ways, [](Way way) { return way != Way::automatic; });
    return found != ways.end() ? *found : Way::automatic;
}

/// Reads one column in two steps, between which the table's other columns have their say.
class ColumnReader {
public:
    ColumnReader(Column& column, const ReadOptions& options, const Column* trained)
        : column_(column), options_(options), trained_(trained) {}

    void look() {
        column_ = {std::move(column_.name), std::move(column_.characters), std::move(column_.ends),
                   std::move(column_.types)};
        column_.numbers.assign(column_.ends.size(), missing);
        for (std::uint32_t row = 0; row < column_.ends.size(); ++row) {
            const std::string_view text = column_.text(row);
            if (std::ranges::find(options_.missing_words, text) != options_.missing_words.end()) continue;
            const NumberText cell = read_number(text);
            if (cell.kind == Kind::word) column_.word_rows.push_back(row);
            if (cell.kind > Kind::word) take(row, cell);
        }
        if (options_.dates != DateOrder::none) look_for_dates();
        if (!column_.holds_dates() && column_.number_count > 0) look_for_bounds();
    }

    void settle(DecimalMark table_mark, DateOrder table_order) {
        if (column_.holds_dates()) {
            settle_dates(table_order);
        } else {
            settle_marks(first_settled({options_.decimal, marks.verdict(), table_mark}));
            drop_placeholders();
            take_compact_dates();
        }
    }

    Evidence<DecimalMark> marks;
    Evidence<DateOrder> orders;

private:
    void take(std::uint32_t row, const NumberText& cell) {
        column_.numbers[row] = cell.with_point;
        ++column_.number_count;
        if (column_.type(row) == CellType::number) return;
        marks.add({cell.kind == Kind::point, cell.kind == Kind::comma});
        if (cell.kind == Kind::dot_three || cell.kind == Kind::comma_three) undecided_.push_back(row);
    }

    /// Nine in ten of its cells must be dates, and the rest are then stray words.
    void look_for_dates() {
        std::size_t others = column_.number_count;
        const std::size_t most_others = (others + column_.word_rows.size()) / 10;
        if (column_.word_rows.empty() || others > most_others) return;
        Evidence<DateOrder> found;
        for (const std::uint32_t row : column_.word_rows) {
            const std::optional<DateText> date = read_date(column_.text(row));
            if (!date && ++others > most_others) return;
            if (date) found.add({std::isnan(date->month_first), std::isnan(date->day_first)});
        }
        orders = found;
        column_.dates = DateOrder::automatic;
    }

    /// Labels of classes, such as <5, 5-10 and >10, stay words.
    void look_for_bounds() {
        std::vector<std::uint32_t> words;
        std::vector<std::pair<std::uint32_t, NumberText>> limits;
        for (const std::uint32_t row : column_.word_rows) {
            const std::string_view text = column_.text(row);
            if (std::ranges::find(options_.undetected_words, text) != options_.undetected_words.end()) {
                limits.emplace_back(row, NumberText{Kind::blank});
            } else if (const std::optional<BoundText> bound = read_bound(text)) {
                limits.emplace_back(row, bound->limit);
            } else if (words.push_back(row); words.size() >= column_.number_count) {
                return;
            }
        }
        column_.word_rows = std::move(words);
        for (const auto& [row, limit] : limits) {
            column_.bound_rows.push_back(row);
            if (limit.kind != Kind::blank) take(row, limit);
            if (limit.kind == Kind::blank) unstated_.push_back(row);
        }
    }

    void settle_dates(DateOrder table_order) {
        const DateOrder before =
            trained_ != nullptr && trained_->holds_dates() ? trained_->dates : DateOrder::automatic;
        const DateOrder order = first_settled({options_.dates, orders.verdict(), before, table_order});
        std::vector<std::uint32_t> strays;
        column_.number_count = 0;
        for (std::uint32_t row = 0; row < column_.ends.size(); ++row) {
            if (column_.is_missing(row)) continue;
            const DateText date = read_date(column_.text(row)).value_or(DateText{missing, missing});
            double& days = column_.numbers[row] = order == DateOrder::month_first ? date.month_first : date.day_first;
            if (order == DateOrder::automatic && std::isnan(days)) days = date.month_first;
            if (std::isnan(days)) {
                strays.push_back(row);
                continue;
            }
            ++column_.number_count;
            if (date.day_first == date.month_first) continue;
            column_.dates = order;
            if (order == DateOrder::automatic && !column_.ambiguous_row) column_.ambiguous_row = row;
        }
        column_.word_rows = std::move(strays);
    }

    void settle_marks(DecimalMark mark) {
        if (mark == DecimalMark::point) return;
        for (const std::uint32_t row : undecided_) {
            NumberText cell = read_number(column_.text(row));
            if (cell.kind == Kind::word) cell = read_bound(column_.text(row)).value_or(BoundText()).limit;
            if (mark == DecimalMark::comma) {
                column_.numbers[row] = cell.with_comma;
            } else if (cell.kind == Kind::comma_three && !column_.ambiguous_row) {
                column_.ambiguous_row = row;
            }
        }
    }

    void drop_placeholders() {
        Placeholders judge;
        if (trained_ != nullptr) judge.trust(trained_->numbers);
        for (const std::uint32_t row : column_.bound_rows) judge.trust({&column_.numbers[row], 1});
        judge.learn(column_.numbers);
        std::vector<double> spared;
        spared.reserve(options_.true_values.size());
        for (const std::string& text : options_.true_values) spared.push_back(read_number(text).with_point);
        column_.placeholders =
            judge.drop(column_.numbers, trained_ != nullptr && !trained_->placeholders.empty(), spared);
        if (unstated_.empty()) return;
        // A limit that is not stated is no higher than the least value.
        const double least = quantile(trained_ != nullptr ? trained_->numbers : column_.numbers, 0);
        for (const std::uint32_t row : unstated_) column_.numbers[row] = least;
        column_.number_count += unstated_.size();
    }

    /// Numbers such as 20210317 are dates if the column's name says so.
    void take_compact_dates() {
        const auto of_time = [](const std::string& word) {
            return among(word, "date day datum fecha data time yyyymmdd ymd");
        };
        const bool named_so =
            trained_ != nullptr ? trained_->holds_dates() : std::ranges::any_of(words_of(column_.name), of_time);
        const auto fits = [](double value) { return std::isnan(value) || !std::isnan(compact_date(value)); };
        if (!named_so || options_.dates == DateOrder::none || column_.number_count == 0 ||
            !std::ranges::all_of(column_.numbers, fits))
            return;
        for (double& value : column_.numbers) value = compact_date(value);
        column_.dates = DateOrder::automatic;
    }

    Column& column_;
    const ReadOptions& options_;
    const Column* trained_;
    std::vector<std::uint32_t> undecided_;
    std::vector<std::uint32_t> unstated_;
};

}  // namespace

void interpret(Table& table, const Table* trained) {
    ReadOptions& options = table.options;
    std::vector<ColumnReader> readers;
    readers.reserve(table.columns.size());
    for (Column& column : table.columns) {
        // Coordinates taken from geometry are true numbers, which projects of format 1 do not record.
        if (column.name == table.x_column || column.name == table.y_column)
            column.types.assign(table.rows(), CellType::number);
        readers.emplace_back(column, options, trained != nullptr ? trained->find(column.name) : nullptr);
    }
    parallel_each(readers.size(), [&](std::size_t c) { readers[c].look(); });
    Evidence<DecimalMark> marks;
    Evidence<DateOrder> orders;
    for (std::size_t c = 0; c < readers.size(); ++c) {
        if (table.columns[c].is_numeric()) marks.add(readers[c].marks);
        orders.add(readers[c].orders);
    }
    parallel_each(readers.size(), [&](std::size_t c) { readers[c].settle(marks.verdict(), orders.verdict()); });
    options.decimal = first_settled({options.decimal, marks.verdict()});
    options.dates = first_settled({options.dates, orders.verdict()});
}

}  // namespace bsps
