#include <regex>

#include "core/base/language.h"
#include "core/base/numeric.h"
#include "core/base/parallel.h"
#include "core/base/random.h"
#include "core/base/text.h"
#include "core/narrative/findings.h"
#include "tests/support/support.h"

namespace bsps::test {
namespace {

/// A run of random size and family, whose candidates are at random good, poor, local, overconfident or in-sample.
std::shared_ptr<const Run> random_run(std::uint64_t seed) {
    Random random(seed);
    const bool binary = seed % 3 == 0;
    const std::size_t rows = std::array{60, 150, 500, 1200}.at(random.below(4));
    const std::size_t models = 1 + random.below(4);
    const double patch = random.below(2) * 1.5;
    const double test_noise = std::array{3.0, 0.3, 1.0, 1.0}.at(random.below(4));
    std::vector<std::array<double, 3>> habits(models);
    std::string csv = "id,x,y,split,response";
    for (std::size_t j = 0; j < models; ++j) {
        habits[j] = {std::exp(random.normal() - 1), std::exp(random.normal() - 1), random.below(8) == 0 ? 0.9 : 0};
        csv += fmt::format(",m{0}_mean,m{0}_var", j);
    }
    for (std::size_t row = 0; row < rows; ++row) {
        const double x = random.uniform();
        const double y = random.uniform();
        const bool test = row % 3 == 0;
        const double signal = 1.5 * random.normal();
        const double link = signal + (y > 0.7 ? patch : 0) + 0.4 * (test ? test_noise : 1) * random.normal();
        csv += fmt::format("\n{},{},{},{},{}", row, x, y, test ? "test" : "train",
                           binary ? static_cast<double>(random.uniform() < logistic(link)) : link);
        for (const auto& [west, east, peek] : habits)
            csv += fmt::format(",{},0.1",
                               std::lerp(signal + (x < 0.5 ? west : east) * random.normal(), link, test ? 0 : peek));
    }
    Settings settings = halves_settings();
    if (random.below(4) == 0) settings.test_column.clear();
    return fit(table_of(csv), settings);
}

/// The numbers that a pattern's groups find in a text; none if it does not match.
std::vector<double> stated(const std::string& text, const std::string& pattern) {
    std::smatch match;
    std::vector<double> numbers;
    if (!std::regex_search(text, match, std::regex(pattern))) return numbers;
    for (std::size_t k = 1; k < match.size(); ++k) numbers.push_back(std::stod(match[k]));
    return numbers;
}

/// Reads the sentences as a user would, and counts the kinds that it has met.
class Reader {
public:
    void read(const Run& run) {
        const std::vector<Finding> all = findings(run);
        static const std::regex broken(R"(nan|\binf\b|[{}])");
        for (const Finding& finding : all) EXPECT_FALSE(std::regex_search(finding.answer, broken)) << finding.answer;
        check_better(run, all[better_finding].answer);
        check_variation(all[variation_finding].answer, all[leader_finding].answer);
        check_leader(run, all[leader_finding].answer);
        check_trust(all[trust_finding].answer);
        check_misses(run, all[miss_finding].answer);
        const std::string advice = which_map_to_use(run).answer;
        if (says(advice, "did better than the best")) {
            EXPECT_TRUE(all[better_finding].answer.starts_with("Yes"));
        }
        if (says(advice, "did better than the combined")) {
            EXPECT_THAT(all[better_finding].answer, HasSubstr("it is worse"));
        }
        if (says(how_far_to_trust(run).answer, "less sure than it claims")) {
            EXPECT_TRUE(all[trust_finding].answer.starts_with("No"));
        }
    }

    std::map<std::string, int> met;

private:
    bool says(const std::string& text, const std::string& words) {
        const bool found = text.find(words) != std::string::npos;
        met[words] += found ? 1 : 0;
        return found;
    }

    void check_better(const Run& run, const std::string& text) {
        SCOPED_TRACE(text);
        std::vector<double> losses = stated(text, R"(error is ([\d.]+), against ([\d.]+))");
        for (const double right : stated(text, R"(no ([\d.]+)% of the time;.*does so ([\d.]+)%)"))
            losses.push_back(100 - right);
        ASSERT_EQ(losses.size(), 2);
        if (says(text, "Yes. On")) {
            EXPECT_LE(losses[0], losses[1]);
        }
        if (says(text, "it is worse")) {
            EXPECT_GE(losses[0], losses[1]);
        }
        if (says(text, "no better")) {
            EXPECT_GE(losses[0], 0.98 * losses[1]);
        }
        if (says(text, "% lower")) {
            EXPECT_LE(losses[0], losses[1]);
        }
        if (says(text, "% higher")) {
            EXPECT_GE(losses[0], losses[1]);
        }
        if (says(text, "The gap could be chance")) {
            EXPECT_NEAR(losses[0], losses[1], 0.25 * losses[1] + 0.1);
        }
        EXPECT_EQ(text.starts_with("Yes"), run.verdicts.better == Answer::yes);
        if (!run.evaluation) return;
        // The score table is worked out apart from the verdicts.
        const ScoreTable& table = run.evaluation->table;
        const Metric metric = run.data->family->metrics.front();
        const double named = table[1 + run.verdicts.best_candidate].scores[metric];
        EXPECT_THAT(text, HasSubstr("model, " + table[1 + run.verdicts.best_candidate].name));
        for (std::size_t j = 1; j <= run.data->names.size(); ++j)
            EXPECT_GE(sense(metric) * (named - table[j].scores[metric]), -1e-9);
    }

    void check_variation(const std::string& text, const std::string& leaders) {
        if (says(text, "Yes. On")) {
            EXPECT_THAT(text, HasSubstr("lower than with constant"));
        }
        if (!says(text, "No: one set")) return;
        EXPECT_THAT(stated(text, R"(([\d.]+)% lower)"), testing::Each(testing::Le(1)));
        EXPECT_THAT(leaders, Not(HasSubstr("largest weight at")));
    }

    void check_leader(const Run& run, const std::string& text) {
        const std::vector<double> first = stated(text, R"(The model m(\d) has the largest)");
        if (first.empty() || run.data->names.size() < 2) return;
        EXPECT_EQ(says(text, "least accurate"), first[0] == run.verdicts.worst_candidate) << text;
        EXPECT_NE(says(text, "None clearly"), says(text, "The lead is clear")) << text;
    }

    void check_trust(const std::string& text) {
        SCOPED_TRACE(text);
        for (const double gap : stated(text, R"(by ([\d.]+) percentage points)")) {
            if (text.starts_with("Yes")) {
                EXPECT_LE(gap, 5);
            }
            if (says(text, "Only roughly")) {
                EXPECT_GE(gap, 2);
            }
        }
        for (const double held : stated(text, R"(hold ([\d.]+)% of)")) {
            if (text.starts_with("Yes")) {
                EXPECT_GE(held, 90);
            }
            if (says(text, "too narrow")) {
                EXPECT_LE(held, 93);
            }
            if (says(text, "wider than")) {
                EXPECT_GE(held, 97);
            }
        }
    }

    /// The map fades what is within two sds of the mean.
    void check_misses(const Run& run, const std::string& text) {
        const Rows rows = run.data->rows_with(Role::train);
        const double vivid = std::ranges::count_if(rows, [&](std::size_t row) {
            return std::abs(run.results.mean[0][row] - run.mean_intercept) > 2 * run.results.sd[0][row];
        });
        if (says(text, "Nowhere clearly")) {
            EXPECT_LT(vivid / rows.size(), 0.02);
        }
        if (says(text, "clearly too")) {
            EXPECT_GE(vivid / rows.size(), 0.01);
        }
    }
};

TEST(Sentences, NeverContradictTheirNumbers) {
    std::vector<std::shared_ptr<const bsps::Run>> runs(240);
    parallel_each(runs.size(), [&](std::size_t seed) { runs[seed] = random_run(seed); });
    Reader reader;
    for (std::size_t seed = 0; seed < runs.size(); ++seed) {
        SCOPED_TRACE(seed);
        reader.read(*runs[seed]);
    }
    for (const auto& [words, count] : reader.met) EXPECT_GT(count, 0) << "No run said: " << words;
}

TEST(Language, ACatalogueGivesWholeSentencesAndPluralsAndLeavesUsersWordsAlone) {
    const Scratch folder;
    folder.write("xx.po", R"(
msgid ""
msgstr "Language: xx\nContent-Type: text/plain; charset=UTF-8\n"
"Plural-Forms: nplurals=3; plural=(n==1 ? 0 : n%10>=2 && n%10<=4 && (n%100<10 || n%100>=20) ? 1 : 2);\n"

#, fuzzy
msgid "Unsure"
msgstr "A guess"

msgctxt "elsewhere"
msgid "Unknown"
msgstr "Not this one"

msgid "{} beats {}."
msgstr "{1} \"loses\" to "
"{0}."

msgid "Rows"
msgstr "Lines"

msgid "{} row"
msgid_plural "{} rows"
msgstr[0] "{} line"
msgstr[1] "{} few lines"
msgstr[2] "{} lines"

msgid "Broken {}"
msgstr "{7}"
)");
    folder.must("msgfmt xx.po -o xx.mo");
    use_catalogue(contents_of(folder / "xx.mo"));
    const std::array said{language_code(),
                          say("{} beats {}.", "Rows", std::string("Rows")),
                          counted(1, "{} row", "{} rows"),
                          counted(22, "{} row", "{} rows"),
                          counted(12, "{} row", "{} rows"),
                          say("Unsure"),
                          say("Broken {}", 1),
                          say("Unknown")};
    use_catalogue("");
    EXPECT_THAT(said, ElementsAre("xx", "Rows \"loses\" to Lines.", "1 line", "22 few lines", "12 lines", "Unsure",
                                  "Broken 1", "Unknown"));
}

}  // namespace
}  // namespace bsps::test
