ltlpatch_add_tests(campaign campaign_test.cpp judge_test.cpp random_scene.cpp random_task.cpp
                   survey.cpp trial.cpp)
