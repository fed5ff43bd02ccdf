#include "ui/report/headless.h"

#include <QApplication>
#include <QMessageLogContext>
#include <QString>
#include <QTextStream>

#include "core/base/plain_locale.h"
#include "ui/report/report.h"

namespace bsps::ui {

void write_report_without_display(const Project& project, const StagedFile& file, const Job& job) {
    const Run& run = project.latest_run();
    // Charts are widgets, and text needs fonts, so there has to be an application; it opens no window.
    qputenv("QT_QPA_PLATFORM", "offscreen");
    qputenv("QT_QPA_PLATFORMTHEME", "");
    qputenv("QT_FONT_DPI", "96");
    qInstallMessageHandler([](QtMsgType type, const QMessageLogContext&, const QString& message) {
        if (type == QtCriticalMsg || type == QtFatalMsg) QTextStream(stderr) << message << '\n';
    });
    int count = 1;
    std::string name = "bsps";
    std::array<char*, 2> words{name.data(), nullptr};
    const QApplication application(count, words.data());
    use_plain_c_locale();
    const ChartInput input = report_input(project, project.runs.back(), findings(run));
    std::vector<ReportPicture> pictures;
    for (const Chart* chart : report_charts(input)) pictures.push_back(chart_picture(*chart, input));
    write_report(project, input, pictures, file, job);
}

}  // namespace bsps::ui
