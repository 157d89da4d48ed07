def test_a_setting_is_heard_and_ctrl_c_ends_the_run(live, probe):
    run = live("-p", probe("Values"), "--set", "Value=0.25")
    run.hears(0.25)
    assert run.stop().err == ""
