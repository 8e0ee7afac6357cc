-- { comments { body author { name team { name } } } }

-- postgres
select case when octet_length(v) <= 101711872 then v end as v
from (select concat_ws(
    ',', coalesce(to_json(comments_page_2.body_2::text)::text, 'null'), case when users_3."id" is null then 'null' else '1' end,
    coalesce(to_json(users_3."name"::text)::text, 'null'), case when teams_4."code" is null then 'null' else '1' end,
    coalesce(to_json(teams_4."name"::text)::text, 'null')) as v
  from (
    select comments_1."id" as sort_0, comments_1."user_id" as user_id_1, comments_1."body" as body_2
    from "public"."comments" comments_1
    where comments_1."deleted_at" is null
    order by 1 limit 100001) comments_page_2
   left join "public"."users" users_3 on users_3."id" = comments_page_2.user_id_1 and users_3."deleted_at" is null
   left join "public"."teams" teams_4 on teams_4."code" = users_3."team_code"
  order by comments_page_2.sort_0 limit 100001) r;

-- mysql
select
 /*+ MAX_EXECUTION_TIME(10000) SET_VAR(group_concat_max_len=406847504) SET_VAR(cte_max_recursion_depth=4294967295) SET_VAR(time_zone='+00:00') SET_VAR(max_sort_length=8192) SET_VAR(sort_buffer_size=8388608) */
 concat(
  cast('' as char(16777216) character set utf8mb4),
  if(comments_page_2.body_2 is null, 'null', json_quote(convert(comments_page_2.body_2 using utf8mb4))), ',',
  case when users_3.`id` is null then 'null' else '1' end, ',',
  if(users_3.`name` is null, 'null', json_quote(convert(users_3.`name` using utf8mb4))), ',',
  case when teams_4.`code` is null then 'null' else '1' end, ',',
  if(teams_4.`name` is null, 'null', json_quote(convert(teams_4.`name` using utf8mb4)))) as v
from (
  select comments_1.`id` as sort_0, comments_1.`user_id` as user_id_1, comments_1.`body` as body_2
  from `comments` comments_1
  where comments_1.`deleted_at` is null
  order by comments_1.`id` limit 100001) comments_page_2
 left join `users` users_3 on users_3.`id` = comments_page_2.user_id_1 and users_3.`deleted_at` is null
 left join `teams` teams_4 on teams_4.`code` = users_3.`team_code`
order by comments_page_2.sort_0;

-- mariadb
set statement group_concat_max_len=406847504, max_statement_time=10, max_recursive_iterations=4294967295, max_sort_length=8192, time_zone='+00:00', optimizer_switch='subquery_cache=off,split_materialized=off' for
select concat(
  cast('' as char(16777216) character set utf8mb4),
  if (comments_page_2.body_2 is null, 'null', json_quote(convert (comments_page_2.body_2 using utf8mb4))), ',',
  case when users_3.`id` is null then 'null' else '1' end, ',',
  if (users_3.`name` is null, 'null', json_quote(convert (users_3.`name` using utf8mb4))), ',',
  case when teams_4.`code` is null then 'null' else '1' end, ',',
  if (teams_4.`name` is null, 'null', json_quote(convert (teams_4.`name` using utf8mb4)))) as v
from (
  select comments_1.`id` as sort_0, comments_1.`user_id` as user_id_1, comments_1.`body` as body_2
  from `comments` comments_1
  where comments_1.`deleted_at` is null
  order by comments_1.`id` limit 100001) comments_page_2
 left join `users` users_3 on users_3.`id` = comments_page_2.user_id_1 and users_3.`deleted_at` is null
 left join `teams` teams_4 on teams_4.`code` = users_3.`team_code`
order by comments_page_2.sort_0;

-- sqlite
select case when octet_length (v) <= 101711872 then v end as v
from (select concat_ws (
    ',', json_quote(cast(comments_page_2.body_2 as text)), case when users_3."id" is null then 'null' else '1' end,
    json_quote(cast(users_3."name" as text)), case when teams_4."code" is null then 'null' else '1' end,
    json_quote(cast(teams_4."name" as text))) as v
  from (
    select comments_1."id" as sort_0, comments_1."user_id" as user_id_1, comments_1."body" as body_2
    from "comments" comments_1
    where (random() & 255 or joinery_tick (comments_1."id")) and comments_1."deleted_at" is null
    order by comments_1."id" limit 100001) comments_page_2
   left join "users" users_3 on users_3."id" = comments_page_2.user_id_1 and users_3."deleted_at" is null
   left join "teams" teams_4 on teams_4."code" = users_3."team_code"
  order by comments_page_2.sort_0 limit -1 offset 0) r;
