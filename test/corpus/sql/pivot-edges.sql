-- { teams { membersConnection(wherePivot: { role: { eq: "lead" } }) { edges { pivot { level } node { name } } } } }

-- postgres
select case when octet_length(v) <= 101711872 then v end as v
from (select '[' || array_to_string(array(
     select concat_ws(',', coalesce((+ memberships_3."level")::text, 'null'), coalesce(to_json(users_4."name"::text)::text, 'null'))
     from
      "public"."memberships" memberships_3
      cross join lateral (
       select users_4."id", users_4."deleted_at", users_4."name"
       from "public"."users" users_4
       where users_4."id" >= memberships_3."user_id"
       order by users_4."id" limit 1) users_4
     where
      memberships_3."team_code" = teams_page_2.code_1 and memberships_3."role" = $1::text and users_4."id" = memberships_3."user_id"
      and users_4."deleted_at" is null
     order by users_4."id", memberships_3."id" limit 100001),
    ',') || ']' as v
  from (select teams_1."code" as sort_0, teams_1."code" as code_1 from "public"."teams" teams_1 order by 1 limit 100001) teams_page_2
  order by teams_page_2.sort_0 limit 100001) r;

-- mysql
select
 /*+ MAX_EXECUTION_TIME(10000) SET_VAR(group_concat_max_len=406847504) SET_VAR(cte_max_recursion_depth=4294967295) SET_VAR(time_zone='+00:00') SET_VAR(max_sort_length=8192) SET_VAR(sort_buffer_size=8388608) */
 concat(
  cast('' as char(16777216) character set utf8mb4),
  (select concat(
     '[',
     coalesce(group_concat(concat(concat(
         cast('' as char(16777216) character set utf8mb4), coalesce(memberships_3.`level`, 'null'), ',',
         if(users_4.`name` is null, 'null', json_quote(convert(users_4.`name` using utf8mb4)))),
        ',')
       order by users_4.`id`, memberships_3.`id` separator ''),
      ''),
     count(*), ']')
   from `memberships` memberships_3 straight_join `users` users_4
   where
    memberships_3.`team_code` = teams_page_2.code_1
    and if(
     charset(memberships_3.`role`) <> 'binary', 1,
     (18446744073709551615 + length(concat('joinery_raise:retyped', charset(memberships_3.`role`)))))
    and memberships_3.`role` = convert(? using `utf8mb4`) collate `utf8mb4_bin` and users_4.`id` = memberships_3.`user_id`
    and users_4.`deleted_at` is null)) as v
from (select teams_1.`code` as sort_0, teams_1.`code` as code_1 from `teams` teams_1 order by teams_1.`code` limit 100001) teams_page_2
order by teams_page_2.sort_0;

-- mariadb
select concat(
  cast('' as char(16777216) character set utf8mb4),
  (select concat(
     '[',
     coalesce(group_concat(concat(concat(
         cast('' as char(16777216) character set utf8mb4), coalesce(memberships_3.`level`, 'null'), ',',
         if (users_4.`name` is null, 'null', json_quote(convert (users_4.`name` using utf8mb4)))),
        ',')
       order by users_4.`id`, memberships_3.`id` separator ''),
      ''),
     count(*), ']')
   from `memberships` memberships_3 straight_join `users` users_4
   where
    memberships_3.`team_code` = teams_page_2.code_1
    and if (
     charset (memberships_3.`role`) <> 'binary', 1,
     (18446744073709551615 + length(concat('joinery_raise:retyped', charset (memberships_3.`role`)))))
    and memberships_3.`role` = convert (? using `utf8mb4`) collate `utf8mb4_bin` and users_4.`id` = memberships_3.`user_id`
    and users_4.`deleted_at` is null)) as v
from (select teams_1.`code` as sort_0, teams_1.`code` as code_1 from `teams` teams_1 order by teams_1.`code` limit 100001) teams_page_2
order by teams_page_2.sort_0;

-- sqlite
select case when octet_length (v) <= 101711872 then v end as v
from (select (select '[' || coalesce(group_concat(
       concat_ws (',', json_quote(memberships_3."level"), json_quote(cast(users_4."name" as text))), ','
       order by users_4."id", memberships_3."id"),
      '') || ']'
    from "memberships" memberships_3 cross join "users" users_4
    where
     (random() & 255 or joinery_tick (memberships_3."id")) and memberships_3."team_code" = teams_page_2.code_1 and memberships_3."role" = ?
     and (random() & 255 or joinery_tick (users_4."id")) and users_4."id" = memberships_3."user_id" and users_4."deleted_at" is null) as v
  from (
    select teams_1."code" as sort_0, teams_1."code" as code_1
    from "teams" teams_1
    where (random() & 255 or joinery_tick (teams_1."code"))
    order by teams_1."code" limit 100001) teams_page_2
  order by teams_page_2.sort_0 limit -1 offset 0) r;
