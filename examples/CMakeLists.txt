trimpot_add_plugin(TrimpotFilter filter.cpp)
trimpot_add_plugin(TrimpotSynth synth.cpp)
trimpot_add_plugin(TrimpotArpeggiator arpeggiator.cpp)
add_custom_target(examples DEPENDS TrimpotFilter_vst3 TrimpotFilter_clap TrimpotSynth_vst3 TrimpotSynth_clap
                                   TrimpotArpeggiator_vst3 TrimpotArpeggiator_clap)
