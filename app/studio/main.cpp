#include <QApplication>
#include <QTextStream>

#include "core/base/system.h"
#include "core/base/version.h"
#include "core/io/sealing.h"
#include "ui/shell/main_window.h"

int main(int argc, char** argv) {
    bsps::os::set_up_process();
    const std::string_view first = argc > 1 ? argv[1] : "";
    if (first == "--help" || first == "-h" || first == "--version") {
        QTextStream(stdout) << (first == "--version"
                                    ? QString::fromStdString("bsps-studio " + bsps::product_version() + "\n")
                                    : "Usage: bsps-studio [FILE]\nFILE is a project or a data file.\n");
        return 0;
    }
    bsps::seal_process();
    const QApplication application(argc, argv);
    bsps::ui::set_up_application();
    bsps::ui::MainWindow window;
    window.show();
    if (QApplication::arguments().size() > 1) window.open(QApplication::arguments().at(1));
    return QApplication::exec();
}
