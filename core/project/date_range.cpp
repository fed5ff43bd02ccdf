#include "core/project/date_range.h"

#include "core/base/text.h"

namespace bsps {

double last_date(const Run& run) {
    const Timeline* timeline = run.predictor->timeline();
    return timeline != nullptr ? timeline->date(timeline->rows() - 1)
                               : std::ranges::max(select(run.data->dates, run.data->rows_with(Role::train)));
}

std::vector<double> dates_with_rows(const Run& run) {
    return distinct_values(select(run.data->dates, run.data->usable_rows()));
}

std::vector<double> all_dates(const Run& run) {
    if (!run.recipe.dates) return {};
    const DateAxis& axis = *run.recipe.dates;
    try {
        return axis.dates_in(axis.range_text(axis.first, axis.last));
    } catch (const UsageError&) {
        return dates_with_rows(run);
    }
}

DateRange DateRange::of(const Run& run, const When& when) {
    if (!run.recipe.dates) {
        if (when == When()) return {};
        throw UsageError("This run has no dates to choose from. Fit it again with the rows' dates (--time).");
    }
    if (when.summing != Summing::each && when.dates.empty())
        throw UsageError("Say which dates to sum or average (--when FROM..TO).");
    if (when.summing != Summing::each && !run.date_model)
        throw UsageError(
            "A total or a mean over dates needs a run of several dates, under other priors than the paper's.");
    const DateAxis& axis = *run.recipe.dates;
    return {axis, when.dates.empty() ? std::vector{last_date(run)} : axis.dates_in(when.dates), when.summing};
}

DateRange DateRange::of_map(const Run& run, const When& when) {
    try {
        const DateRange range = of(run, when);
        return range.dates.size() > 1 && !range.is_summed() ? of(run, {when.dates, Summing::mean}) : range;
    } catch (const UsageError&) {
        return of(run, {});
    }
}

DateRange DateRange::last() const {
    return dates.empty() ? *this : DateRange{axis, {dates.back()}};
}

When DateRange::when() const {
    return dates.empty() ? When() : When{axis.range_text(dates.front(), dates.back()), summing};
}

std::string DateRange::text() const {
    if (dates.size() < 2) return dates.empty() ? "" : axis.text(dates.front());
    static constexpr std::array forms{"{} to {}", "total of {} to {}", "mean of {} to {}"};
    return say(forms.at(static_cast<std::size_t>(summing)), axis.text(dates.front()), axis.text(dates.back()));
}

std::string DateRange::dated(const std::string& label) const {
    return label.empty() || dates.empty() ? label + text() : say("{}, {}", label, text());
}

std::string DateRange::dated_sentence(const std::string& sentence) const {
    // A plain number need not be a year.
    if (dates.empty() || axis.unit == DateUnit::number) return dated(sentence);
    const std::string first = axis.in_words(dates.front());
    if (dates.size() == 1)
        return axis.unit >= DateUnit::day ? say("{0}, on {1}", sentence, first) : say("{0}, in {1}", sentence, first);
    const auto month_of = [](double date) { return count_in(DateUnit::month, date); };
    const double month = month_of(dates.front());
    const bool is_one_month = axis.unit == DateUnit::day && month_of(dates.front() - 1) < month &&
                              month_of(dates.back()) == month && month_of(dates.back() + 1) > month;
    if (is_one_month && is_summed())
        return say(summing == Summing::sum ? "{0}, in total over {1}" : "{0}, on average over {1}", sentence,
                   DateAxis{DateUnit::month}.in_words(dates.front()));
    static constexpr std::array forms{"{0}, from {1} to {2}", "{0}, in total from {1} to {2}",
                                      "{0}, on average from {1} to {2}"};
    return say(forms.at(static_cast<std::size_t>(summing)), sentence, first, axis.in_words(dates.back()));
}

std::vector<std::string> DateRange::texts() const {
    std::vector<std::string> each;
    each.reserve(dates.size());
    for (const double date : dates) each.push_back(axis.text(date));
    return each;
}

/// Times of visits keep to no schedule, so there a date of the series stands for its whole day.
DateUnit DateRange::series_unit() const {
    return axis.unit == DateUnit::minute && axis.step >= 24 * 60 ? DateUnit::day : axis.unit;
}

Rows DateRange::rows(const Run& run) const {
    Rows rows = run.data->usable_rows();
    if (dates.empty()) return rows;
    const DateUnit unit = series_unit();
    const double first = count_in(unit, dates.front());
    const double last = count_in(unit, dates.back());
    std::erase_if(rows, [&](std::size_t row) {
        const double count = count_in(unit, run.data->dates[row]);
        return count < first || count > last;
    });
    return rows;
}

}  // namespace bsps
