-- { posts { memberTeams { code } } }

-- postgres
select case when octet_length(v) <= 101711872 then v end as v
from (select '[' || array_to_string(array(
     select coalesce(to_json(teams_7."code"::text)::text, 'null')
     from (
       select teams_6."code" as key_0
       from "public"."users" users_4 cross join "public"."memberships" memberships_5 cross join "public"."teams" teams_6
       where
        users_4."id" = posts_page_2.user_id_1 and users_4."deleted_at" is null and memberships_5."user_id" = users_4."id"
        and teams_6."code" = memberships_5."team_code"
       group by 1) teams_keys_3
      cross join lateral (select teams_7."code" from "public"."teams" teams_7 where teams_7."code" = teams_keys_3.key_0 offset 0) teams_7
     order by teams_7."code" limit 100001),
    ',') || ']' as v
  from (
    select posts_1."id" as sort_0, posts_1."user_id" as user_id_1
    from "public"."posts" posts_1
    where posts_1."deleted_at" is null
    order by 1 limit 100001) posts_page_2
  order by posts_page_2.sort_0 limit 100001) r;

-- mysql
select
 /*+ MAX_EXECUTION_TIME(10000) SET_VAR(group_concat_max_len=406847504) SET_VAR(cte_max_recursion_depth=4294967295) SET_VAR(time_zone='+00:00') SET_VAR(max_sort_length=8192) SET_VAR(sort_buffer_size=8388608) */
 concat(
  cast('' as char(16777216) character set utf8mb4),
  (select concat(
     '[',
     coalesce(group_concat(concat(concat(
         cast('' as char(16777216) character set utf8mb4),
         if(teams_7.`code` is null, 'null', json_quote(convert(teams_7.`code` using utf8mb4)))),
        ',')
       order by teams_7.`code` separator ''),
      ''),
     count(*), ']')
   from (
     select teams_6.`code` as key_0
     from `users` users_4 cross join `memberships` memberships_5 cross join `teams` teams_6
     where
      users_4.`id` = posts_page_2.user_id_1 and users_4.`deleted_at` is null and memberships_5.`user_id` = users_4.`id`
      and teams_6.`code` = memberships_5.`team_code`
     group by 1) teams_keys_3
    straight_join `teams` teams_7
   where teams_7.`code` = teams_keys_3.key_0)) as v
from (
  select posts_1.`id` as sort_0, posts_1.`user_id` as user_id_1
  from `posts` posts_1
  where posts_1.`deleted_at` is null
  order by posts_1.`id` limit 100001) posts_page_2
order by posts_page_2.sort_0;

-- mariadb
select concat(
  cast('' as char(16777216) character set utf8mb4),
  (select concat(
     '[',
     coalesce(group_concat(concat(concat(
         cast('' as char(16777216) character set utf8mb4),
         if (teams_9.`code` is null, 'null', json_quote(convert (teams_9.`code` using utf8mb4)))),
        ',')
       order by teams_9.`code` separator ''),
      ''),
     count(*), ']')
   from (
     select posts_5.`id` as origin_0, teams_8.`code` as key_0
     from (
       select distinct posts_page_2.id_1 as key_0
       from (
         select posts_1.`id` as sort_0, posts_1.`id` as id_1
         from `posts` posts_1
         where posts_1.`deleted_at` is null
         order by posts_1.`id` limit 100001) posts_page_2) posts_origins_4
      straight_join `posts` posts_5 cross join `users` users_6 cross join `memberships` memberships_7 cross join `teams` teams_8
     where
      posts_5.`id` = posts_origins_4.key_0 and users_6.`id` = posts_5.`user_id` and users_6.`deleted_at` is null
      and memberships_7.`user_id` = users_6.`id` and teams_8.`code` = memberships_7.`team_code`
     group by 1, 2) teams_keys_3
    straight_join `teams` teams_9
   where teams_keys_3.origin_0 = posts_page_2.id_1 and teams_9.`code` = teams_keys_3.key_0)) as v
from (
  select posts_1.`id` as sort_0, posts_1.`id` as id_1
  from `posts` posts_1
  where posts_1.`deleted_at` is null
  order by posts_1.`id` limit 100001) posts_page_2
order by posts_page_2.sort_0;

-- sqlite
select case when octet_length (v) <= 101711872 then v end as v
from (select (
    select '[' || coalesce(group_concat(json_quote(cast(teams_7."code" as text)), ',' order by teams_7."code"), '') || ']'
    from (
      select teams_6."code" as key_0
      from "users" users_4 cross join "memberships" memberships_5 cross join "teams" teams_6
      where
       (random() & 255 or joinery_tick (users_4."id")) and users_4."id" = posts_page_2.user_id_1 and users_4."deleted_at" is null
       and (random() & 255 or joinery_tick (memberships_5."id")) and memberships_5."user_id" = users_4."id"
       and (random() & 255 or joinery_tick (teams_6."code")) and teams_6."code" = memberships_5."team_code"
      group by 1) teams_keys_3
     cross join "teams" teams_7
    where teams_7."code" = teams_keys_3.key_0) as v
  from (
    select posts_1."id" as sort_0, posts_1."user_id" as user_id_1
    from "posts" posts_1
    where (random() & 255 or joinery_tick (posts_1."id")) and posts_1."deleted_at" is null
    order by posts_1."id" limit 100001) posts_page_2
  order by posts_page_2.sort_0 limit -1 offset 0) r;
