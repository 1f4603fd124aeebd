/* The command devices. */
#include <string.h>

#include "cli/commands.h"

const char *const cli_device_backends[CLI_DEVICE_BACKENDS] = {"cuda", "opencl"};

static void report_backend(cli_report *report, const char *name, const char *problem) {
    cli_append(
        report, "backends",
        json_pack("{ss sb so}", "name", name, "available", !*problem, "problem", cli_json_text(problem)));
    if (*problem) cli_say(report, name, "not available: %s", problem);
}

/* Thresholds are shown a few to a line, under the name of what they belong to. */
static json_t *report_thresholds(cli_report *report, const weft_device_info *device) {
    enum { WIDTH = 90 };
    json_t *all = json_object();
    char line[2 * WIDTH] = "";
    int64_t value;
    for (int k = 0, used = 0;; k++) {
        const char *name = device ? weft_device_threshold(&value, device->backend, device->number, k)
                                  : weft_cpu_threshold(&value, k);
        if (used && (!name || used + strlen(name) > WIDTH)) {
            cli_say(report, "", "%s", line);
            used = 0;
        }
        if (!name) return all;
        used +=
            snprintf(line + used, sizeof line - used, "%s%s=%lld", used ? " " : "", name, (long long)value);
        json_object_set_new(all, name, json_integer(value));
    }
}

static void report_device(cli_report *report, const weft_device_info *device) {
    char label[32];
    const char *verdict = weft_device_verdict(device->backend, device->number);
    snprintf(label, sizeof label, "%s:%d", device->backend, device->number);
    cli_say(report, label, "%s (%s)", device->name, device->driver);
    cli_say(report, "", "%s, %s, %s; self-test %s%s",
            cli_things(device->compute_units, "compute unit", "compute units").text,
            cli_bytes(device->memory).text, device->has_fp64 ? "doubles" : "no doubles", verdict,
            device->is_cpu ? "; a CPU, so auto never picks it" : "");
    if (*device->problem) cli_say(report, "", "not usable: %s", device->problem);
    cli_append(report, "devices",
               json_pack("{ss si so so so sb sb si so ss so}", "backend", device->backend, "number",
                         device->number, "name", cli_json_text(device->name), "driver",
                         cli_json_text(device->driver), "problem", cli_json_text(device->problem), "is_cpu",
                         device->is_cpu, "has_fp64", device->has_fp64, "compute_units", device->compute_units,
                         "memory", cli_json_count(device->memory), "selftest", verdict, "thresholds",
                         report_thresholds(report, device)));
}

static GrB_Info report_reference(cli_report *report) {
    char chosen[32];
    snprintf(chosen, sizeof chosen, "%s", weft_get_backend());
    bool found = weft_set_backend("suitesparse") == GrB_SUCCESS;
    report_backend(report, "suitesparse", found ? "" : weft_last_error());
    if (found) cli_say(report, "suitesparse", "available");
    return weft_set_backend(chosen);
}

static GrB_Info run_devices(cli_job *job) {
    GrB_Info info;
    cli_report *report = &job->report;
    report_backend(report, "cpu", "");
    cli_put(report, "devices", json_array());
    cli_say(report, "cpu", "%s, %s, a budget of %s", cli_things(weft_get_threads(), "thread", "threads").text,
            weft_get_isa(), cli_bytes(weft_get_memory()).text);
    cli_put(report, "cpu_thresholds", report_thresholds(report, NULL));
    for (int b = 0; b < CLI_DEVICE_BACKENDS; b++) {
        int count;
        const char *missing;
        WEFT_TRY(weft_device_count(&count, &missing, cli_device_backends[b]));
        report_backend(report, cli_device_backends[b], missing);
        for (int number = 0; number < count; number++) {
            weft_device_info device;
            WEFT_TRY(weft_device_describe(&device, cli_device_backends[b], number));
            report_device(report, &device);
        }
    }
    WEFT_TRY(report_reference(report));
done:
    return info;
}

const cli_command cli_devices_command = {
    .name = "devices",
    .purpose = "List the back ends and devices of this machine",
    .details = "One that is missing is listed with the reason. --devices takes the numbers shown.\n"
               "Under each are the thresholds by which its kernels are chosen.",
    .examples = "\n--json",
    .input = CLI_INPUT_NONE,
    .run = run_devices,
};
