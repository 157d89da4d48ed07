"""The command's tests that are not run under Wine or qemu, and why."""

import re

from support.plugins import IS_EMULATED, IS_WINDOWS

UNDER_WINE = {
    "LV2 is left out of the build for Windows": ["cli/.*test_lv2", "test_every_rule_has_a_probe", "test_zam_delay"],
    "it needs ffmpeg.exe, which Debian does not have": [
        r"test_audio_formats.*(m4a|webm|aac|mp4|mkv|mka|wma|oga)",
        "cli/test_ffmpeg",
        "cli/test_video",
        r"test_the_bitrate\[m4a|test_every_format_is_at|test_the_ceiling_holds|file_of_unknown_length",
        "test_loudness_is_ffmpegs",
        "test_what_ffmpeg_cannot_give_is_told",
        "test_sound_that_cannot_be_used_is_warned_of",
    ],
    "it needs Zam plugins that are not cross-built": [
        r"test_zam.*(ZaMultiComp|Zam(DynamicEQ|Gate|Grains|HeadX2|Phono|Tube|Verb))",
        "test_scan_finds_them_all_in_the_standard_folders",
        "test_silent_notes_are_left_out",
    ],
    "it runs a host or a shell for Linux, which cannot load these plugins or find this command": [
        "test_our_vstpreset_loads_in_pedalboard",
        "test_check_(reports|sound).*test_the_command_",
        "test_plugins_and_parameters_are_completed_and_quoted",
        "test_a_missing_ffmpeg_is_named",
    ],
    "it relies on Linux's signals, process numbers or limits; tests/windows has the Windows side": [
        r"test_a_run_that_is_stopped_loses_nothing\[2\]",
        r"test_an_interrupt_leaves_no_process_and_no_part_of_a_file\[SIGINT\]",
        "test_a_killed_worker_is_reported",
        "test_a_worker_that_waits_for_input_ends_with_its_parent",
        "test_running_out_of_space_keeps_the_older_file",
    ],
    "the DPF that is cross-built reads only a VST3's first input bus": [r"test_zamcomp_ducks_on_a_sidechain\[vst3"],
    "Windows does not show what a plugin's threads are doing": [
        "test_threads_are_watched_with_no_spare_instance",
        "test_a_program_that_loads_in_the_background",
    ],
    "Windows cannot copy a process, or zero a plugin's heap": [
        "test_a_slow_plugin_is_copied_only_if_the_copy_is_true",
        "test_a_preset_is_loaded_once_and_warned_of_each_time",
        "test_memory_that_a_plugin_never_wrote_is_zero",
    ],
    "a plugin's calls and heap cannot be watched on Windows": [
        r"test_check_sound.*(allocates|locks|Echo sleeps-|reads a file|never clears|leaks|nothing_defines)"
    ],
    "it makes plugins for Linux": ["test_a_plugin_for_another_processor_is_refused_by_name"],
    "Windows has no X server": ["test_without_a_display_a_plugin_is_kept_from_the_default_x_server"],
    "Wine redraws a terminal in its own way": ["test_a_bar_shows_progress_on_a_terminal"],
    "a name on Windows is always Unicode": [
        "test_odd_names_and_formats_that_cannot_be_written_are_rendered",
        "test_names_that_differ_only_in_bytes",
    ],
}

UNDER_QEMU = {
    "it needs a plugin to be made in under 2 ms": [
        "test_a_plugin_that_touches_its_globals_is_copied_from_its_second_take"
    ],
    "under qemu, /proc names a sleeping thread's system call by its number on x86-64": [
        "test_threads_are_watched_with_no_spare_instance.*Sleeping Thread"
    ],
    "it runs pedalboard for x86-64, which cannot load these plugins": ["test_our_vstpreset_loads_in_pedalboard"],
}

REASONS = UNDER_WINE if IS_WINDOWS else UNDER_QEMU if IS_EMULATED else {}


def reason_for(test):
    return next((reason for reason, names in REASONS.items() if any(re.search(name, test) for name in names)), None)
