# Every seventh of Otto's 525 instances of 1,000 tasks.
[otto/n1000-7, otto/n1000-14, otto/n1000-21, otto/n1000-28, otto/n1000-35, otto/n1000-42, otto/n1000-49, otto/n1000-56,
 otto/n1000-63, otto/n1000-70, otto/n1000-77, otto/n1000-84, otto/n1000-91, otto/n1000-98, otto/n1000-105,
 otto/n1000-112, otto/n1000-119, otto/n1000-126, otto/n1000-133, otto/n1000-140, otto/n1000-147, otto/n1000-154,
 otto/n1000-161, otto/n1000-168, otto/n1000-175, otto/n1000-182, otto/n1000-189, otto/n1000-196, otto/n1000-203,
 otto/n1000-210, otto/n1000-217, otto/n1000-224, otto/n1000-231, otto/n1000-238, otto/n1000-245, otto/n1000-252,
 otto/n1000-259, otto/n1000-266, otto/n1000-273, otto/n1000-280, otto/n1000-287, otto/n1000-294, otto/n1000-301,
 otto/n1000-308, otto/n1000-315, otto/n1000-322, otto/n1000-329, otto/n1000-336, otto/n1000-343, otto/n1000-350,
 otto/n1000-357, otto/n1000-364, otto/n1000-371, otto/n1000-378, otto/n1000-385, otto/n1000-392, otto/n1000-399,
 otto/n1000-406, otto/n1000-413, otto/n1000-420, otto/n1000-427, otto/n1000-434, otto/n1000-441, otto/n1000-448,
 otto/n1000-455, otto/n1000-462, otto/n1000-469, otto/n1000-476, otto/n1000-483, otto/n1000-490, otto/n1000-497,
 otto/n1000-504, otto/n1000-511, otto/n1000-518, otto/n1000-525]
